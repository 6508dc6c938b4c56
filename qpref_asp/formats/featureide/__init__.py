"""The XML in which FeatureIDE keeps feature models, with or without attributes."""
