% The LP-tree of dinner.qpref as facts.
kind(lp_tree).

domain("A",a1). domain("A",a2).
domain("B",b1). domain("B",b2).
domain("C",c1). domain("C",c2).

root("A").
node("A","A").
prefer("A",1,a1,a2).
child("A",a1,"B").
child("A",a2,"C_2").
node("B","B").
prefer("B",1,b1,b2).
child("B","C").
node("C","C").
prefer("C",1,c1,c2). when("C",1,"B",b1).
prefer("C",2,c2,c1). when("C",2,"B",b2).
node("C_2","C").
prefer("C_2",1,c1,c2).
child("C_2","B_2").
node("B_2","B").
prefer("B_2",1,b1,b2).
