=obj= 11.0
x 3
y 1
