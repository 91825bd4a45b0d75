\* Source Pyomo model name=lot sizing *\

min 
cost:
+977 setup(0_0)
+977 setup(0_1)
+977 setup(0_2)
+977 setup(0_3)
+977 setup(0_4)
+977 setup(0_5)
+977 setup(0_6)
+977 setup(0_7)
+977 setup(0_8)
+977 setup(0_9)
+977 setup(0_10)
+977 setup(0_11)
+977 setup(0_12)
+977 setup(0_13)
+977 setup(0_14)
+942 setup(1_0)
+942 setup(1_1)
+942 setup(1_2)
+942 setup(1_3)
+942 setup(1_4)
+942 setup(1_5)
+942 setup(1_6)
+942 setup(1_7)
+942 setup(1_8)
+942 setup(1_9)
+942 setup(1_10)
+942 setup(1_11)
+942 setup(1_12)
+942 setup(1_13)
+942 setup(1_14)
+735 setup(2_0)
+735 setup(2_1)
+735 setup(2_2)
+735 setup(2_3)
+735 setup(2_4)
+735 setup(2_5)
+735 setup(2_6)
+735 setup(2_7)
+735 setup(2_8)
+735 setup(2_9)
+735 setup(2_10)
+735 setup(2_11)
+735 setup(2_12)
+735 setup(2_13)
+735 setup(2_14)
+975 setup(3_0)
+975 setup(3_1)
+975 setup(3_2)
+975 setup(3_3)
+975 setup(3_4)
+975 setup(3_5)
+975 setup(3_6)
+975 setup(3_7)
+975 setup(3_8)
+975 setup(3_9)
+975 setup(3_10)
+975 setup(3_11)
+975 setup(3_12)
+975 setup(3_13)
+975 setup(3_14)
+897 setup(4_0)
+897 setup(4_1)
+897 setup(4_2)
+897 setup(4_3)
+897 setup(4_4)
+897 setup(4_5)
+897 setup(4_6)
+897 setup(4_7)
+897 setup(4_8)
+897 setup(4_9)
+897 setup(4_10)
+897 setup(4_11)
+897 setup(4_12)
+897 setup(4_13)
+897 setup(4_14)
+211 setup(5_0)
+211 setup(5_1)
+211 setup(5_2)
+211 setup(5_3)
+211 setup(5_4)
+211 setup(5_5)
+211 setup(5_6)
+211 setup(5_7)
+211 setup(5_8)
+211 setup(5_9)
+211 setup(5_10)
+211 setup(5_11)
+211 setup(5_12)
+211 setup(5_13)
+211 setup(5_14)
+295 setup(6_0)
+295 setup(6_1)
+295 setup(6_2)
+295 setup(6_3)
+295 setup(6_4)
+295 setup(6_5)
+295 setup(6_6)
+295 setup(6_7)
+295 setup(6_8)
+295 setup(6_9)
+295 setup(6_10)
+295 setup(6_11)
+295 setup(6_12)
+295 setup(6_13)
+295 setup(6_14)
+891 setup(7_0)
+891 setup(7_1)
+891 setup(7_2)
+891 setup(7_3)
+891 setup(7_4)
+891 setup(7_5)
+891 setup(7_6)
+891 setup(7_7)
+891 setup(7_8)
+891 setup(7_9)
+891 setup(7_10)
+891 setup(7_11)
+891 setup(7_12)
+891 setup(7_13)
+891 setup(7_14)
+265 setup(8_0)
+265 setup(8_1)
+265 setup(8_2)
+265 setup(8_3)
+265 setup(8_4)
+265 setup(8_5)
+265 setup(8_6)
+265 setup(8_7)
+265 setup(8_8)
+265 setup(8_9)
+265 setup(8_10)
+265 setup(8_11)
+265 setup(8_12)
+265 setup(8_13)
+265 setup(8_14)
+985 setup(9_0)
+985 setup(9_1)
+985 setup(9_2)
+985 setup(9_3)
+985 setup(9_4)
+985 setup(9_5)
+985 setup(9_6)
+985 setup(9_7)
+985 setup(9_8)
+985 setup(9_9)
+985 setup(9_10)
+985 setup(9_11)
+985 setup(9_12)
+985 setup(9_13)
+985 setup(9_14)
+862 setup(10_0)
+862 setup(10_1)
+862 setup(10_2)
+862 setup(10_3)
+862 setup(10_4)
+862 setup(10_5)
+862 setup(10_6)
+862 setup(10_7)
+862 setup(10_8)
+862 setup(10_9)
+862 setup(10_10)
+862 setup(10_11)
+862 setup(10_12)
+862 setup(10_13)
+862 setup(10_14)
+966 setup(11_0)
+966 setup(11_1)
+966 setup(11_2)
+966 setup(11_3)
+966 setup(11_4)
+966 setup(11_5)
+966 setup(11_6)
+966 setup(11_7)
+966 setup(11_8)
+966 setup(11_9)
+966 setup(11_10)
+966 setup(11_11)
+966 setup(11_12)
+966 setup(11_13)
+966 setup(11_14)
+3 stock(0_0)
+3 stock(0_1)
+3 stock(0_2)
+3 stock(0_3)
+3 stock(0_4)
+3 stock(0_5)
+3 stock(0_6)
+3 stock(0_7)
+3 stock(0_8)
+3 stock(0_9)
+3 stock(0_10)
+3 stock(0_11)
+3 stock(0_12)
+3 stock(0_13)
+3 stock(0_14)
+3 stock(1_0)
+3 stock(1_1)
+3 stock(1_2)
+3 stock(1_3)
+3 stock(1_4)
+3 stock(1_5)
+3 stock(1_6)
+3 stock(1_7)
+3 stock(1_8)
+3 stock(1_9)
+3 stock(1_10)
+3 stock(1_11)
+3 stock(1_12)
+3 stock(1_13)
+3 stock(1_14)
+1 stock(2_0)
+1 stock(2_1)
+1 stock(2_2)
+1 stock(2_3)
+1 stock(2_4)
+1 stock(2_5)
+1 stock(2_6)
+1 stock(2_7)
+1 stock(2_8)
+1 stock(2_9)
+1 stock(2_10)
+1 stock(2_11)
+1 stock(2_12)
+1 stock(2_13)
+1 stock(2_14)
+3 stock(3_0)
+3 stock(3_1)
+3 stock(3_2)
+3 stock(3_3)
+3 stock(3_4)
+3 stock(3_5)
+3 stock(3_6)
+3 stock(3_7)
+3 stock(3_8)
+3 stock(3_9)
+3 stock(3_10)
+3 stock(3_11)
+3 stock(3_12)
+3 stock(3_13)
+3 stock(3_14)
+3 stock(4_0)
+3 stock(4_1)
+3 stock(4_2)
+3 stock(4_3)
+3 stock(4_4)
+3 stock(4_5)
+3 stock(4_6)
+3 stock(4_7)
+3 stock(4_8)
+3 stock(4_9)
+3 stock(4_10)
+3 stock(4_11)
+3 stock(4_12)
+3 stock(4_13)
+3 stock(4_14)
+1 stock(5_0)
+1 stock(5_1)
+1 stock(5_2)
+1 stock(5_3)
+1 stock(5_4)
+1 stock(5_5)
+1 stock(5_6)
+1 stock(5_7)
+1 stock(5_8)
+1 stock(5_9)
+1 stock(5_10)
+1 stock(5_11)
+1 stock(5_12)
+1 stock(5_13)
+1 stock(5_14)
+2 stock(6_0)
+2 stock(6_1)
+2 stock(6_2)
+2 stock(6_3)
+2 stock(6_4)
+2 stock(6_5)
+2 stock(6_6)
+2 stock(6_7)
+2 stock(6_8)
+2 stock(6_9)
+2 stock(6_10)
+2 stock(6_11)
+2 stock(6_12)
+2 stock(6_13)
+2 stock(6_14)
+2 stock(7_0)
+2 stock(7_1)
+2 stock(7_2)
+2 stock(7_3)
+2 stock(7_4)
+2 stock(7_5)
+2 stock(7_6)
+2 stock(7_7)
+2 stock(7_8)
+2 stock(7_9)
+2 stock(7_10)
+2 stock(7_11)
+2 stock(7_12)
+2 stock(7_13)
+2 stock(7_14)
+2 stock(8_0)
+2 stock(8_1)
+2 stock(8_2)
+2 stock(8_3)
+2 stock(8_4)
+2 stock(8_5)
+2 stock(8_6)
+2 stock(8_7)
+2 stock(8_8)
+2 stock(8_9)
+2 stock(8_10)
+2 stock(8_11)
+2 stock(8_12)
+2 stock(8_13)
+2 stock(8_14)
+2 stock(9_0)
+2 stock(9_1)
+2 stock(9_2)
+2 stock(9_3)
+2 stock(9_4)
+2 stock(9_5)
+2 stock(9_6)
+2 stock(9_7)
+2 stock(9_8)
+2 stock(9_9)
+2 stock(9_10)
+2 stock(9_11)
+2 stock(9_12)
+2 stock(9_13)
+2 stock(9_14)
+1 stock(10_0)
+1 stock(10_1)
+1 stock(10_2)
+1 stock(10_3)
+1 stock(10_4)
+1 stock(10_5)
+1 stock(10_6)
+1 stock(10_7)
+1 stock(10_8)
+1 stock(10_9)
+1 stock(10_10)
+1 stock(10_11)
+1 stock(10_12)
+1 stock(10_13)
+1 stock(10_14)
+3 stock(11_0)
+3 stock(11_1)
+3 stock(11_2)
+3 stock(11_3)
+3 stock(11_4)
+3 stock(11_5)
+3 stock(11_6)
+3 stock(11_7)
+3 stock(11_8)
+3 stock(11_9)
+3 stock(11_10)
+3 stock(11_11)
+3 stock(11_12)
+3 stock(11_13)
+3 stock(11_14)
+50 overtime(0)
+50 overtime(1)
+50 overtime(2)
+50 overtime(3)
+50 overtime(4)
+50 overtime(5)
+50 overtime(6)
+50 overtime(7)
+50 overtime(8)
+50 overtime(9)
+50 overtime(10)
+50 overtime(11)
+50 overtime(12)
+50 overtime(13)
+50 overtime(14)

s.t.

c_e_balance(0_0)_:
-1 stock(0_0)
+1 make(0_0)
= 153

c_e_balance(0_1)_:
+1 stock(0_0)
-1 stock(0_1)
+1 make(0_1)
= 115

c_e_balance(0_2)_:
+1 stock(0_1)
-1 stock(0_2)
+1 make(0_2)
= 92

c_e_balance(0_3)_:
+1 stock(0_2)
-1 stock(0_3)
+1 make(0_3)
= 48

c_e_balance(0_4)_:
+1 stock(0_3)
-1 stock(0_4)
+1 make(0_4)
= 55

c_e_balance(0_5)_:
+1 stock(0_4)
-1 stock(0_5)
+1 make(0_5)
= 7

c_e_balance(0_6)_:
+1 stock(0_5)
-1 stock(0_6)
+1 make(0_6)
= 13

c_e_balance(0_7)_:
+1 stock(0_6)
-1 stock(0_7)
+1 make(0_7)
= 2

c_e_balance(0_8)_:
+1 stock(0_7)
-1 stock(0_8)
+1 make(0_8)
= 31

c_e_balance(0_9)_:
+1 stock(0_8)
-1 stock(0_9)
+1 make(0_9)
= 147

c_e_balance(0_10)_:
+1 stock(0_9)
-1 stock(0_10)
+1 make(0_10)
= 117

c_e_balance(0_11)_:
+1 stock(0_10)
-1 stock(0_11)
+1 make(0_11)
= 165

c_e_balance(0_12)_:
+1 stock(0_11)
-1 stock(0_12)
+1 make(0_12)
= 91

c_e_balance(0_13)_:
+1 stock(0_12)
-1 stock(0_13)
+1 make(0_13)
= 109

c_e_balance(0_14)_:
+1 stock(0_13)
-1 stock(0_14)
+1 make(0_14)
= 175

c_e_balance(1_0)_:
-1 stock(1_0)
+1 make(1_0)
= 132

c_e_balance(1_1)_:
+1 stock(1_0)
-1 stock(1_1)
+1 make(1_1)
= 114

c_e_balance(1_2)_:
+1 stock(1_1)
-1 stock(1_2)
+1 make(1_2)
= 98

c_e_balance(1_3)_:
+1 stock(1_2)
-1 stock(1_3)
+1 make(1_3)
= 101

c_e_balance(1_4)_:
+1 stock(1_3)
-1 stock(1_4)
+1 make(1_4)
= 169

c_e_balance(1_5)_:
+1 stock(1_4)
-1 stock(1_5)
+1 make(1_5)
= 50

c_e_balance(1_6)_:
+1 stock(1_5)
-1 stock(1_6)
+1 make(1_6)
= 147

c_e_balance(1_7)_:
+1 stock(1_6)
-1 stock(1_7)
+1 make(1_7)
= 121

c_e_balance(1_8)_:
+1 stock(1_7)
-1 stock(1_8)
+1 make(1_8)
= 0

c_e_balance(1_9)_:
+1 stock(1_8)
-1 stock(1_9)
+1 make(1_9)
= 71

c_e_balance(1_10)_:
+1 stock(1_9)
-1 stock(1_10)
+1 make(1_10)
= 155

c_e_balance(1_11)_:
+1 stock(1_10)
-1 stock(1_11)
+1 make(1_11)
= 100

c_e_balance(1_12)_:
+1 stock(1_11)
-1 stock(1_12)
+1 make(1_12)
= 6

c_e_balance(1_13)_:
+1 stock(1_12)
-1 stock(1_13)
+1 make(1_13)
= 138

c_e_balance(1_14)_:
+1 stock(1_13)
-1 stock(1_14)
+1 make(1_14)
= 132

c_e_balance(2_0)_:
-1 stock(2_0)
+1 make(2_0)
= 153

c_e_balance(2_1)_:
+1 stock(2_0)
-1 stock(2_1)
+1 make(2_1)
= 31

c_e_balance(2_2)_:
+1 stock(2_1)
-1 stock(2_2)
+1 make(2_2)
= 16

c_e_balance(2_3)_:
+1 stock(2_2)
-1 stock(2_3)
+1 make(2_3)
= 156

c_e_balance(2_4)_:
+1 stock(2_3)
-1 stock(2_4)
+1 make(2_4)
= 4

c_e_balance(2_5)_:
+1 stock(2_4)
-1 stock(2_5)
+1 make(2_5)
= 98

c_e_balance(2_6)_:
+1 stock(2_5)
-1 stock(2_6)
+1 make(2_6)
= 14

c_e_balance(2_7)_:
+1 stock(2_6)
-1 stock(2_7)
+1 make(2_7)
= 54

c_e_balance(2_8)_:
+1 stock(2_7)
-1 stock(2_8)
+1 make(2_8)
= 87

c_e_balance(2_9)_:
+1 stock(2_8)
-1 stock(2_9)
+1 make(2_9)
= 76

c_e_balance(2_10)_:
+1 stock(2_9)
-1 stock(2_10)
+1 make(2_10)
= 72

c_e_balance(2_11)_:
+1 stock(2_10)
-1 stock(2_11)
+1 make(2_11)
= 5

c_e_balance(2_12)_:
+1 stock(2_11)
-1 stock(2_12)
+1 make(2_12)
= 0

c_e_balance(2_13)_:
+1 stock(2_12)
-1 stock(2_13)
+1 make(2_13)
= 22

c_e_balance(2_14)_:
+1 stock(2_13)
-1 stock(2_14)
+1 make(2_14)
= 1

c_e_balance(3_0)_:
-1 stock(3_0)
+1 make(3_0)
= 121

c_e_balance(3_1)_:
+1 stock(3_0)
-1 stock(3_1)
+1 make(3_1)
= 95

c_e_balance(3_2)_:
+1 stock(3_1)
-1 stock(3_2)
+1 make(3_2)
= 117

c_e_balance(3_3)_:
+1 stock(3_2)
-1 stock(3_3)
+1 make(3_3)
= 46

c_e_balance(3_4)_:
+1 stock(3_3)
-1 stock(3_4)
+1 make(3_4)
= 111

c_e_balance(3_5)_:
+1 stock(3_4)
-1 stock(3_5)
+1 make(3_5)
= 138

c_e_balance(3_6)_:
+1 stock(3_5)
-1 stock(3_6)
+1 make(3_6)
= 69

c_e_balance(3_7)_:
+1 stock(3_6)
-1 stock(3_7)
+1 make(3_7)
= 83

c_e_balance(3_8)_:
+1 stock(3_7)
-1 stock(3_8)
+1 make(3_8)
= 180

c_e_balance(3_9)_:
+1 stock(3_8)
-1 stock(3_9)
+1 make(3_9)
= 145

c_e_balance(3_10)_:
+1 stock(3_9)
-1 stock(3_10)
+1 make(3_10)
= 177

c_e_balance(3_11)_:
+1 stock(3_10)
-1 stock(3_11)
+1 make(3_11)
= 68

c_e_balance(3_12)_:
+1 stock(3_11)
-1 stock(3_12)
+1 make(3_12)
= 124

c_e_balance(3_13)_:
+1 stock(3_12)
-1 stock(3_13)
+1 make(3_13)
= 171

c_e_balance(3_14)_:
+1 stock(3_13)
-1 stock(3_14)
+1 make(3_14)
= 117

c_e_balance(4_0)_:
-1 stock(4_0)
+1 make(4_0)
= 152

c_e_balance(4_1)_:
+1 stock(4_0)
-1 stock(4_1)
+1 make(4_1)
= 124

c_e_balance(4_2)_:
+1 stock(4_1)
-1 stock(4_2)
+1 make(4_2)
= 127

c_e_balance(4_3)_:
+1 stock(4_2)
-1 stock(4_3)
+1 make(4_3)
= 70

c_e_balance(4_4)_:
+1 stock(4_3)
-1 stock(4_4)
+1 make(4_4)
= 158

c_e_balance(4_5)_:
+1 stock(4_4)
-1 stock(4_5)
+1 make(4_5)
= 24

c_e_balance(4_6)_:
+1 stock(4_5)
-1 stock(4_6)
+1 make(4_6)
= 104

c_e_balance(4_7)_:
+1 stock(4_6)
-1 stock(4_7)
+1 make(4_7)
= 130

c_e_balance(4_8)_:
+1 stock(4_7)
-1 stock(4_8)
+1 make(4_8)
= 153

c_e_balance(4_9)_:
+1 stock(4_8)
-1 stock(4_9)
+1 make(4_9)
= 95

c_e_balance(4_10)_:
+1 stock(4_9)
-1 stock(4_10)
+1 make(4_10)
= 67

c_e_balance(4_11)_:
+1 stock(4_10)
-1 stock(4_11)
+1 make(4_11)
= 56

c_e_balance(4_12)_:
+1 stock(4_11)
-1 stock(4_12)
+1 make(4_12)
= 76

c_e_balance(4_13)_:
+1 stock(4_12)
-1 stock(4_13)
+1 make(4_13)
= 87

c_e_balance(4_14)_:
+1 stock(4_13)
-1 stock(4_14)
+1 make(4_14)
= 130

c_e_balance(5_0)_:
-1 stock(5_0)
+1 make(5_0)
= 160

c_e_balance(5_1)_:
+1 stock(5_0)
-1 stock(5_1)
+1 make(5_1)
= 13

c_e_balance(5_2)_:
+1 stock(5_1)
-1 stock(5_2)
+1 make(5_2)
= 169

c_e_balance(5_3)_:
+1 stock(5_2)
-1 stock(5_3)
+1 make(5_3)
= 96

c_e_balance(5_4)_:
+1 stock(5_3)
-1 stock(5_4)
+1 make(5_4)
= 64

c_e_balance(5_5)_:
+1 stock(5_4)
-1 stock(5_5)
+1 make(5_5)
= 121

c_e_balance(5_6)_:
+1 stock(5_5)
-1 stock(5_6)
+1 make(5_6)
= 103

c_e_balance(5_7)_:
+1 stock(5_6)
-1 stock(5_7)
+1 make(5_7)
= 46

c_e_balance(5_8)_:
+1 stock(5_7)
-1 stock(5_8)
+1 make(5_8)
= 58

c_e_balance(5_9)_:
+1 stock(5_8)
-1 stock(5_9)
+1 make(5_9)
= 130

c_e_balance(5_10)_:
+1 stock(5_9)
-1 stock(5_10)
+1 make(5_10)
= 107

c_e_balance(5_11)_:
+1 stock(5_10)
-1 stock(5_11)
+1 make(5_11)
= 91

c_e_balance(5_12)_:
+1 stock(5_11)
-1 stock(5_12)
+1 make(5_12)
= 61

c_e_balance(5_13)_:
+1 stock(5_12)
-1 stock(5_13)
+1 make(5_13)
= 137

c_e_balance(5_14)_:
+1 stock(5_13)
-1 stock(5_14)
+1 make(5_14)
= 70

c_e_balance(6_0)_:
-1 stock(6_0)
+1 make(6_0)
= 59

c_e_balance(6_1)_:
+1 stock(6_0)
-1 stock(6_1)
+1 make(6_1)
= 161

c_e_balance(6_2)_:
+1 stock(6_1)
-1 stock(6_2)
+1 make(6_2)
= 47

c_e_balance(6_3)_:
+1 stock(6_2)
-1 stock(6_3)
+1 make(6_3)
= 41

c_e_balance(6_4)_:
+1 stock(6_3)
-1 stock(6_4)
+1 make(6_4)
= 129

c_e_balance(6_5)_:
+1 stock(6_4)
-1 stock(6_5)
+1 make(6_5)
= 112

c_e_balance(6_6)_:
+1 stock(6_5)
-1 stock(6_6)
+1 make(6_6)
= 8

c_e_balance(6_7)_:
+1 stock(6_6)
-1 stock(6_7)
+1 make(6_7)
= 15

c_e_balance(6_8)_:
+1 stock(6_7)
-1 stock(6_8)
+1 make(6_8)
= 68

c_e_balance(6_9)_:
+1 stock(6_8)
-1 stock(6_9)
+1 make(6_9)
= 150

c_e_balance(6_10)_:
+1 stock(6_9)
-1 stock(6_10)
+1 make(6_10)
= 72

c_e_balance(6_11)_:
+1 stock(6_10)
-1 stock(6_11)
+1 make(6_11)
= 142

c_e_balance(6_12)_:
+1 stock(6_11)
-1 stock(6_12)
+1 make(6_12)
= 57

c_e_balance(6_13)_:
+1 stock(6_12)
-1 stock(6_13)
+1 make(6_13)
= 43

c_e_balance(6_14)_:
+1 stock(6_13)
-1 stock(6_14)
+1 make(6_14)
= 143

c_e_balance(7_0)_:
-1 stock(7_0)
+1 make(7_0)
= 158

c_e_balance(7_1)_:
+1 stock(7_0)
-1 stock(7_1)
+1 make(7_1)
= 14

c_e_balance(7_2)_:
+1 stock(7_1)
-1 stock(7_2)
+1 make(7_2)
= 10

c_e_balance(7_3)_:
+1 stock(7_2)
-1 stock(7_3)
+1 make(7_3)
= 121

c_e_balance(7_4)_:
+1 stock(7_3)
-1 stock(7_4)
+1 make(7_4)
= 60

c_e_balance(7_5)_:
+1 stock(7_4)
-1 stock(7_5)
+1 make(7_5)
= 103

c_e_balance(7_6)_:
+1 stock(7_5)
-1 stock(7_6)
+1 make(7_6)
= 27

c_e_balance(7_7)_:
+1 stock(7_6)
-1 stock(7_7)
+1 make(7_7)
= 155

c_e_balance(7_8)_:
+1 stock(7_7)
-1 stock(7_8)
+1 make(7_8)
= 81

c_e_balance(7_9)_:
+1 stock(7_8)
-1 stock(7_9)
+1 make(7_9)
= 161

c_e_balance(7_10)_:
+1 stock(7_9)
-1 stock(7_10)
+1 make(7_10)
= 144

c_e_balance(7_11)_:
+1 stock(7_10)
-1 stock(7_11)
+1 make(7_11)
= 127

c_e_balance(7_12)_:
+1 stock(7_11)
-1 stock(7_12)
+1 make(7_12)
= 41

c_e_balance(7_13)_:
+1 stock(7_12)
-1 stock(7_13)
+1 make(7_13)
= 138

c_e_balance(7_14)_:
+1 stock(7_13)
-1 stock(7_14)
+1 make(7_14)
= 9

c_e_balance(8_0)_:
-1 stock(8_0)
+1 make(8_0)
= 103

c_e_balance(8_1)_:
+1 stock(8_0)
-1 stock(8_1)
+1 make(8_1)
= 73

c_e_balance(8_2)_:
+1 stock(8_1)
-1 stock(8_2)
+1 make(8_2)
= 180

c_e_balance(8_3)_:
+1 stock(8_2)
-1 stock(8_3)
+1 make(8_3)
= 35

c_e_balance(8_4)_:
+1 stock(8_3)
-1 stock(8_4)
+1 make(8_4)
= 171

c_e_balance(8_5)_:
+1 stock(8_4)
-1 stock(8_5)
+1 make(8_5)
= 16

c_e_balance(8_6)_:
+1 stock(8_5)
-1 stock(8_6)
+1 make(8_6)
= 112

c_e_balance(8_7)_:
+1 stock(8_6)
-1 stock(8_7)
+1 make(8_7)
= 105

c_e_balance(8_8)_:
+1 stock(8_7)
-1 stock(8_8)
+1 make(8_8)
= 162

c_e_balance(8_9)_:
+1 stock(8_8)
-1 stock(8_9)
+1 make(8_9)
= 54

c_e_balance(8_10)_:
+1 stock(8_9)
-1 stock(8_10)
+1 make(8_10)
= 163

c_e_balance(8_11)_:
+1 stock(8_10)
-1 stock(8_11)
+1 make(8_11)
= 121

c_e_balance(8_12)_:
+1 stock(8_11)
-1 stock(8_12)
+1 make(8_12)
= 161

c_e_balance(8_13)_:
+1 stock(8_12)
-1 stock(8_13)
+1 make(8_13)
= 36

c_e_balance(8_14)_:
+1 stock(8_13)
-1 stock(8_14)
+1 make(8_14)
= 137

c_e_balance(9_0)_:
-1 stock(9_0)
+1 make(9_0)
= 170

c_e_balance(9_1)_:
+1 stock(9_0)
-1 stock(9_1)
+1 make(9_1)
= 8

c_e_balance(9_2)_:
+1 stock(9_1)
-1 stock(9_2)
+1 make(9_2)
= 66

c_e_balance(9_3)_:
+1 stock(9_2)
-1 stock(9_3)
+1 make(9_3)
= 115

c_e_balance(9_4)_:
+1 stock(9_3)
-1 stock(9_4)
+1 make(9_4)
= 19

c_e_balance(9_5)_:
+1 stock(9_4)
-1 stock(9_5)
+1 make(9_5)
= 92

c_e_balance(9_6)_:
+1 stock(9_5)
-1 stock(9_6)
+1 make(9_6)
= 113

c_e_balance(9_7)_:
+1 stock(9_6)
-1 stock(9_7)
+1 make(9_7)
= 138

c_e_balance(9_8)_:
+1 stock(9_7)
-1 stock(9_8)
+1 make(9_8)
= 167

c_e_balance(9_9)_:
+1 stock(9_8)
-1 stock(9_9)
+1 make(9_9)
= 74

c_e_balance(9_10)_:
+1 stock(9_9)
-1 stock(9_10)
+1 make(9_10)
= 79

c_e_balance(9_11)_:
+1 stock(9_10)
-1 stock(9_11)
+1 make(9_11)
= 85

c_e_balance(9_12)_:
+1 stock(9_11)
-1 stock(9_12)
+1 make(9_12)
= 172

c_e_balance(9_13)_:
+1 stock(9_12)
-1 stock(9_13)
+1 make(9_13)
= 35

c_e_balance(9_14)_:
+1 stock(9_13)
-1 stock(9_14)
+1 make(9_14)
= 90

c_e_balance(10_0)_:
-1 stock(10_0)
+1 make(10_0)
= 9

c_e_balance(10_1)_:
+1 stock(10_0)
-1 stock(10_1)
+1 make(10_1)
= 76

c_e_balance(10_2)_:
+1 stock(10_1)
-1 stock(10_2)
+1 make(10_2)
= 171

c_e_balance(10_3)_:
+1 stock(10_2)
-1 stock(10_3)
+1 make(10_3)
= 112

c_e_balance(10_4)_:
+1 stock(10_3)
-1 stock(10_4)
+1 make(10_4)
= 63

c_e_balance(10_5)_:
+1 stock(10_4)
-1 stock(10_5)
+1 make(10_5)
= 180

c_e_balance(10_6)_:
+1 stock(10_5)
-1 stock(10_6)
+1 make(10_6)
= 109

c_e_balance(10_7)_:
+1 stock(10_6)
-1 stock(10_7)
+1 make(10_7)
= 171

c_e_balance(10_8)_:
+1 stock(10_7)
-1 stock(10_8)
+1 make(10_8)
= 2

c_e_balance(10_9)_:
+1 stock(10_8)
-1 stock(10_9)
+1 make(10_9)
= 83

c_e_balance(10_10)_:
+1 stock(10_9)
-1 stock(10_10)
+1 make(10_10)
= 151

c_e_balance(10_11)_:
+1 stock(10_10)
-1 stock(10_11)
+1 make(10_11)
= 137

c_e_balance(10_12)_:
+1 stock(10_11)
-1 stock(10_12)
+1 make(10_12)
= 73

c_e_balance(10_13)_:
+1 stock(10_12)
-1 stock(10_13)
+1 make(10_13)
= 90

c_e_balance(10_14)_:
+1 stock(10_13)
-1 stock(10_14)
+1 make(10_14)
= 76

c_e_balance(11_0)_:
-1 stock(11_0)
+1 make(11_0)
= 95

c_e_balance(11_1)_:
+1 stock(11_0)
-1 stock(11_1)
+1 make(11_1)
= 41

c_e_balance(11_2)_:
+1 stock(11_1)
-1 stock(11_2)
+1 make(11_2)
= 142

c_e_balance(11_3)_:
+1 stock(11_2)
-1 stock(11_3)
+1 make(11_3)
= 14

c_e_balance(11_4)_:
+1 stock(11_3)
-1 stock(11_4)
+1 make(11_4)
= 75

c_e_balance(11_5)_:
+1 stock(11_4)
-1 stock(11_5)
+1 make(11_5)
= 51

c_e_balance(11_6)_:
+1 stock(11_5)
-1 stock(11_6)
+1 make(11_6)
= 132

c_e_balance(11_7)_:
+1 stock(11_6)
-1 stock(11_7)
+1 make(11_7)
= 135

c_e_balance(11_8)_:
+1 stock(11_7)
-1 stock(11_8)
+1 make(11_8)
= 128

c_e_balance(11_9)_:
+1 stock(11_8)
-1 stock(11_9)
+1 make(11_9)
= 167

c_e_balance(11_10)_:
+1 stock(11_9)
-1 stock(11_10)
+1 make(11_10)
= 168

c_e_balance(11_11)_:
+1 stock(11_10)
-1 stock(11_11)
+1 make(11_11)
= 33

c_e_balance(11_12)_:
+1 stock(11_11)
-1 stock(11_12)
+1 make(11_12)
= 20

c_e_balance(11_13)_:
+1 stock(11_12)
-1 stock(11_13)
+1 make(11_13)
= 23

c_e_balance(11_14)_:
+1 stock(11_13)
-1 stock(11_14)
+1 make(11_14)
= 131

c_u_needs_setup(0_0)_:
-1320 setup(0_0)
+1 make(0_0)
<= 0

c_u_needs_setup(0_1)_:
-1167 setup(0_1)
+1 make(0_1)
<= 0

c_u_needs_setup(0_2)_:
-1052 setup(0_2)
+1 make(0_2)
<= 0

c_u_needs_setup(0_3)_:
-960 setup(0_3)
+1 make(0_3)
<= 0

c_u_needs_setup(0_4)_:
-912 setup(0_4)
+1 make(0_4)
<= 0

c_u_needs_setup(0_5)_:
-857 setup(0_5)
+1 make(0_5)
<= 0

c_u_needs_setup(0_6)_:
-850 setup(0_6)
+1 make(0_6)
<= 0

c_u_needs_setup(0_7)_:
-837 setup(0_7)
+1 make(0_7)
<= 0

c_u_needs_setup(0_8)_:
-835 setup(0_8)
+1 make(0_8)
<= 0

c_u_needs_setup(0_9)_:
-804 setup(0_9)
+1 make(0_9)
<= 0

c_u_needs_setup(0_10)_:
-657 setup(0_10)
+1 make(0_10)
<= 0

c_u_needs_setup(0_11)_:
-540 setup(0_11)
+1 make(0_11)
<= 0

c_u_needs_setup(0_12)_:
-375 setup(0_12)
+1 make(0_12)
<= 0

c_u_needs_setup(0_13)_:
-284 setup(0_13)
+1 make(0_13)
<= 0

c_u_needs_setup(0_14)_:
-175 setup(0_14)
+1 make(0_14)
<= 0

c_u_needs_setup(1_0)_:
-1534 setup(1_0)
+1 make(1_0)
<= 0

c_u_needs_setup(1_1)_:
-1402 setup(1_1)
+1 make(1_1)
<= 0

c_u_needs_setup(1_2)_:
-1288 setup(1_2)
+1 make(1_2)
<= 0

c_u_needs_setup(1_3)_:
-1190 setup(1_3)
+1 make(1_3)
<= 0

c_u_needs_setup(1_4)_:
-1089 setup(1_4)
+1 make(1_4)
<= 0

c_u_needs_setup(1_5)_:
-920 setup(1_5)
+1 make(1_5)
<= 0

c_u_needs_setup(1_6)_:
-870 setup(1_6)
+1 make(1_6)
<= 0

c_u_needs_setup(1_7)_:
-723 setup(1_7)
+1 make(1_7)
<= 0

c_u_needs_setup(1_8)_:
-602 setup(1_8)
+1 make(1_8)
<= 0

c_u_needs_setup(1_9)_:
-602 setup(1_9)
+1 make(1_9)
<= 0

c_u_needs_setup(1_10)_:
-531 setup(1_10)
+1 make(1_10)
<= 0

c_u_needs_setup(1_11)_:
-376 setup(1_11)
+1 make(1_11)
<= 0

c_u_needs_setup(1_12)_:
-276 setup(1_12)
+1 make(1_12)
<= 0

c_u_needs_setup(1_13)_:
-270 setup(1_13)
+1 make(1_13)
<= 0

c_u_needs_setup(1_14)_:
-132 setup(1_14)
+1 make(1_14)
<= 0

c_u_needs_setup(2_0)_:
-789 setup(2_0)
+1 make(2_0)
<= 0

c_u_needs_setup(2_1)_:
-636 setup(2_1)
+1 make(2_1)
<= 0

c_u_needs_setup(2_2)_:
-605 setup(2_2)
+1 make(2_2)
<= 0

c_u_needs_setup(2_3)_:
-589 setup(2_3)
+1 make(2_3)
<= 0

c_u_needs_setup(2_4)_:
-433 setup(2_4)
+1 make(2_4)
<= 0

c_u_needs_setup(2_5)_:
-429 setup(2_5)
+1 make(2_5)
<= 0

c_u_needs_setup(2_6)_:
-331 setup(2_6)
+1 make(2_6)
<= 0

c_u_needs_setup(2_7)_:
-317 setup(2_7)
+1 make(2_7)
<= 0

c_u_needs_setup(2_8)_:
-263 setup(2_8)
+1 make(2_8)
<= 0

c_u_needs_setup(2_9)_:
-176 setup(2_9)
+1 make(2_9)
<= 0

c_u_needs_setup(2_10)_:
-100 setup(2_10)
+1 make(2_10)
<= 0

c_u_needs_setup(2_11)_:
-28 setup(2_11)
+1 make(2_11)
<= 0

c_u_needs_setup(2_12)_:
-23 setup(2_12)
+1 make(2_12)
<= 0

c_u_needs_setup(2_13)_:
-23 setup(2_13)
+1 make(2_13)
<= 0

c_u_needs_setup(2_14)_:
-1 setup(2_14)
+1 make(2_14)
<= 0

c_u_needs_setup(3_0)_:
-1762 setup(3_0)
+1 make(3_0)
<= 0

c_u_needs_setup(3_1)_:
-1641 setup(3_1)
+1 make(3_1)
<= 0

c_u_needs_setup(3_2)_:
-1546 setup(3_2)
+1 make(3_2)
<= 0

c_u_needs_setup(3_3)_:
-1429 setup(3_3)
+1 make(3_3)
<= 0

c_u_needs_setup(3_4)_:
-1383 setup(3_4)
+1 make(3_4)
<= 0

c_u_needs_setup(3_5)_:
-1272 setup(3_5)
+1 make(3_5)
<= 0

c_u_needs_setup(3_6)_:
-1134 setup(3_6)
+1 make(3_6)
<= 0

c_u_needs_setup(3_7)_:
-1065 setup(3_7)
+1 make(3_7)
<= 0

c_u_needs_setup(3_8)_:
-982 setup(3_8)
+1 make(3_8)
<= 0

c_u_needs_setup(3_9)_:
-802 setup(3_9)
+1 make(3_9)
<= 0

c_u_needs_setup(3_10)_:
-657 setup(3_10)
+1 make(3_10)
<= 0

c_u_needs_setup(3_11)_:
-480 setup(3_11)
+1 make(3_11)
<= 0

c_u_needs_setup(3_12)_:
-412 setup(3_12)
+1 make(3_12)
<= 0

c_u_needs_setup(3_13)_:
-288 setup(3_13)
+1 make(3_13)
<= 0

c_u_needs_setup(3_14)_:
-117 setup(3_14)
+1 make(3_14)
<= 0

c_u_needs_setup(4_0)_:
-1553 setup(4_0)
+1 make(4_0)
<= 0

c_u_needs_setup(4_1)_:
-1401 setup(4_1)
+1 make(4_1)
<= 0

c_u_needs_setup(4_2)_:
-1277 setup(4_2)
+1 make(4_2)
<= 0

c_u_needs_setup(4_3)_:
-1150 setup(4_3)
+1 make(4_3)
<= 0

c_u_needs_setup(4_4)_:
-1080 setup(4_4)
+1 make(4_4)
<= 0

c_u_needs_setup(4_5)_:
-922 setup(4_5)
+1 make(4_5)
<= 0

c_u_needs_setup(4_6)_:
-898 setup(4_6)
+1 make(4_6)
<= 0

c_u_needs_setup(4_7)_:
-794 setup(4_7)
+1 make(4_7)
<= 0

c_u_needs_setup(4_8)_:
-664 setup(4_8)
+1 make(4_8)
<= 0

c_u_needs_setup(4_9)_:
-511 setup(4_9)
+1 make(4_9)
<= 0

c_u_needs_setup(4_10)_:
-416 setup(4_10)
+1 make(4_10)
<= 0

c_u_needs_setup(4_11)_:
-349 setup(4_11)
+1 make(4_11)
<= 0

c_u_needs_setup(4_12)_:
-293 setup(4_12)
+1 make(4_12)
<= 0

c_u_needs_setup(4_13)_:
-217 setup(4_13)
+1 make(4_13)
<= 0

c_u_needs_setup(4_14)_:
-130 setup(4_14)
+1 make(4_14)
<= 0

c_u_needs_setup(5_0)_:
-1426 setup(5_0)
+1 make(5_0)
<= 0

c_u_needs_setup(5_1)_:
-1266 setup(5_1)
+1 make(5_1)
<= 0

c_u_needs_setup(5_2)_:
-1253 setup(5_2)
+1 make(5_2)
<= 0

c_u_needs_setup(5_3)_:
-1084 setup(5_3)
+1 make(5_3)
<= 0

c_u_needs_setup(5_4)_:
-988 setup(5_4)
+1 make(5_4)
<= 0

c_u_needs_setup(5_5)_:
-924 setup(5_5)
+1 make(5_5)
<= 0

c_u_needs_setup(5_6)_:
-803 setup(5_6)
+1 make(5_6)
<= 0

c_u_needs_setup(5_7)_:
-700 setup(5_7)
+1 make(5_7)
<= 0

c_u_needs_setup(5_8)_:
-654 setup(5_8)
+1 make(5_8)
<= 0

c_u_needs_setup(5_9)_:
-596 setup(5_9)
+1 make(5_9)
<= 0

c_u_needs_setup(5_10)_:
-466 setup(5_10)
+1 make(5_10)
<= 0

c_u_needs_setup(5_11)_:
-359 setup(5_11)
+1 make(5_11)
<= 0

c_u_needs_setup(5_12)_:
-268 setup(5_12)
+1 make(5_12)
<= 0

c_u_needs_setup(5_13)_:
-207 setup(5_13)
+1 make(5_13)
<= 0

c_u_needs_setup(5_14)_:
-70 setup(5_14)
+1 make(5_14)
<= 0

c_u_needs_setup(6_0)_:
-1247 setup(6_0)
+1 make(6_0)
<= 0

c_u_needs_setup(6_1)_:
-1188 setup(6_1)
+1 make(6_1)
<= 0

c_u_needs_setup(6_2)_:
-1027 setup(6_2)
+1 make(6_2)
<= 0

c_u_needs_setup(6_3)_:
-980 setup(6_3)
+1 make(6_3)
<= 0

c_u_needs_setup(6_4)_:
-939 setup(6_4)
+1 make(6_4)
<= 0

c_u_needs_setup(6_5)_:
-810 setup(6_5)
+1 make(6_5)
<= 0

c_u_needs_setup(6_6)_:
-698 setup(6_6)
+1 make(6_6)
<= 0

c_u_needs_setup(6_7)_:
-690 setup(6_7)
+1 make(6_7)
<= 0

c_u_needs_setup(6_8)_:
-675 setup(6_8)
+1 make(6_8)
<= 0

c_u_needs_setup(6_9)_:
-607 setup(6_9)
+1 make(6_9)
<= 0

c_u_needs_setup(6_10)_:
-457 setup(6_10)
+1 make(6_10)
<= 0

c_u_needs_setup(6_11)_:
-385 setup(6_11)
+1 make(6_11)
<= 0

c_u_needs_setup(6_12)_:
-243 setup(6_12)
+1 make(6_12)
<= 0

c_u_needs_setup(6_13)_:
-186 setup(6_13)
+1 make(6_13)
<= 0

c_u_needs_setup(6_14)_:
-143 setup(6_14)
+1 make(6_14)
<= 0

c_u_needs_setup(7_0)_:
-1349 setup(7_0)
+1 make(7_0)
<= 0

c_u_needs_setup(7_1)_:
-1191 setup(7_1)
+1 make(7_1)
<= 0

c_u_needs_setup(7_2)_:
-1177 setup(7_2)
+1 make(7_2)
<= 0

c_u_needs_setup(7_3)_:
-1167 setup(7_3)
+1 make(7_3)
<= 0

c_u_needs_setup(7_4)_:
-1046 setup(7_4)
+1 make(7_4)
<= 0

c_u_needs_setup(7_5)_:
-986 setup(7_5)
+1 make(7_5)
<= 0

c_u_needs_setup(7_6)_:
-883 setup(7_6)
+1 make(7_6)
<= 0

c_u_needs_setup(7_7)_:
-856 setup(7_7)
+1 make(7_7)
<= 0

c_u_needs_setup(7_8)_:
-701 setup(7_8)
+1 make(7_8)
<= 0

c_u_needs_setup(7_9)_:
-620 setup(7_9)
+1 make(7_9)
<= 0

c_u_needs_setup(7_10)_:
-459 setup(7_10)
+1 make(7_10)
<= 0

c_u_needs_setup(7_11)_:
-315 setup(7_11)
+1 make(7_11)
<= 0

c_u_needs_setup(7_12)_:
-188 setup(7_12)
+1 make(7_12)
<= 0

c_u_needs_setup(7_13)_:
-147 setup(7_13)
+1 make(7_13)
<= 0

c_u_needs_setup(7_14)_:
-9 setup(7_14)
+1 make(7_14)
<= 0

c_u_needs_setup(8_0)_:
-1629 setup(8_0)
+1 make(8_0)
<= 0

c_u_needs_setup(8_1)_:
-1526 setup(8_1)
+1 make(8_1)
<= 0

c_u_needs_setup(8_2)_:
-1453 setup(8_2)
+1 make(8_2)
<= 0

c_u_needs_setup(8_3)_:
-1273 setup(8_3)
+1 make(8_3)
<= 0

c_u_needs_setup(8_4)_:
-1238 setup(8_4)
+1 make(8_4)
<= 0

c_u_needs_setup(8_5)_:
-1067 setup(8_5)
+1 make(8_5)
<= 0

c_u_needs_setup(8_6)_:
-1051 setup(8_6)
+1 make(8_6)
<= 0

c_u_needs_setup(8_7)_:
-939 setup(8_7)
+1 make(8_7)
<= 0

c_u_needs_setup(8_8)_:
-834 setup(8_8)
+1 make(8_8)
<= 0

c_u_needs_setup(8_9)_:
-672 setup(8_9)
+1 make(8_9)
<= 0

c_u_needs_setup(8_10)_:
-618 setup(8_10)
+1 make(8_10)
<= 0

c_u_needs_setup(8_11)_:
-455 setup(8_11)
+1 make(8_11)
<= 0

c_u_needs_setup(8_12)_:
-334 setup(8_12)
+1 make(8_12)
<= 0

c_u_needs_setup(8_13)_:
-173 setup(8_13)
+1 make(8_13)
<= 0

c_u_needs_setup(8_14)_:
-137 setup(8_14)
+1 make(8_14)
<= 0

c_u_needs_setup(9_0)_:
-1423 setup(9_0)
+1 make(9_0)
<= 0

c_u_needs_setup(9_1)_:
-1253 setup(9_1)
+1 make(9_1)
<= 0

c_u_needs_setup(9_2)_:
-1245 setup(9_2)
+1 make(9_2)
<= 0

c_u_needs_setup(9_3)_:
-1179 setup(9_3)
+1 make(9_3)
<= 0

c_u_needs_setup(9_4)_:
-1064 setup(9_4)
+1 make(9_4)
<= 0

c_u_needs_setup(9_5)_:
-1045 setup(9_5)
+1 make(9_5)
<= 0

c_u_needs_setup(9_6)_:
-953 setup(9_6)
+1 make(9_6)
<= 0

c_u_needs_setup(9_7)_:
-840 setup(9_7)
+1 make(9_7)
<= 0

c_u_needs_setup(9_8)_:
-702 setup(9_8)
+1 make(9_8)
<= 0

c_u_needs_setup(9_9)_:
-535 setup(9_9)
+1 make(9_9)
<= 0

c_u_needs_setup(9_10)_:
-461 setup(9_10)
+1 make(9_10)
<= 0

c_u_needs_setup(9_11)_:
-382 setup(9_11)
+1 make(9_11)
<= 0

c_u_needs_setup(9_12)_:
-297 setup(9_12)
+1 make(9_12)
<= 0

c_u_needs_setup(9_13)_:
-125 setup(9_13)
+1 make(9_13)
<= 0

c_u_needs_setup(9_14)_:
-90 setup(9_14)
+1 make(9_14)
<= 0

c_u_needs_setup(10_0)_:
-1503 setup(10_0)
+1 make(10_0)
<= 0

c_u_needs_setup(10_1)_:
-1494 setup(10_1)
+1 make(10_1)
<= 0

c_u_needs_setup(10_2)_:
-1418 setup(10_2)
+1 make(10_2)
<= 0

c_u_needs_setup(10_3)_:
-1247 setup(10_3)
+1 make(10_3)
<= 0

c_u_needs_setup(10_4)_:
-1135 setup(10_4)
+1 make(10_4)
<= 0

c_u_needs_setup(10_5)_:
-1072 setup(10_5)
+1 make(10_5)
<= 0

c_u_needs_setup(10_6)_:
-892 setup(10_6)
+1 make(10_6)
<= 0

c_u_needs_setup(10_7)_:
-783 setup(10_7)
+1 make(10_7)
<= 0

c_u_needs_setup(10_8)_:
-612 setup(10_8)
+1 make(10_8)
<= 0

c_u_needs_setup(10_9)_:
-610 setup(10_9)
+1 make(10_9)
<= 0

c_u_needs_setup(10_10)_:
-527 setup(10_10)
+1 make(10_10)
<= 0

c_u_needs_setup(10_11)_:
-376 setup(10_11)
+1 make(10_11)
<= 0

c_u_needs_setup(10_12)_:
-239 setup(10_12)
+1 make(10_12)
<= 0

c_u_needs_setup(10_13)_:
-166 setup(10_13)
+1 make(10_13)
<= 0

c_u_needs_setup(10_14)_:
-76 setup(10_14)
+1 make(10_14)
<= 0

c_u_needs_setup(11_0)_:
-1355 setup(11_0)
+1 make(11_0)
<= 0

c_u_needs_setup(11_1)_:
-1260 setup(11_1)
+1 make(11_1)
<= 0

c_u_needs_setup(11_2)_:
-1219 setup(11_2)
+1 make(11_2)
<= 0

c_u_needs_setup(11_3)_:
-1077 setup(11_3)
+1 make(11_3)
<= 0

c_u_needs_setup(11_4)_:
-1063 setup(11_4)
+1 make(11_4)
<= 0

c_u_needs_setup(11_5)_:
-988 setup(11_5)
+1 make(11_5)
<= 0

c_u_needs_setup(11_6)_:
-937 setup(11_6)
+1 make(11_6)
<= 0

c_u_needs_setup(11_7)_:
-805 setup(11_7)
+1 make(11_7)
<= 0

c_u_needs_setup(11_8)_:
-670 setup(11_8)
+1 make(11_8)
<= 0

c_u_needs_setup(11_9)_:
-542 setup(11_9)
+1 make(11_9)
<= 0

c_u_needs_setup(11_10)_:
-375 setup(11_10)
+1 make(11_10)
<= 0

c_u_needs_setup(11_11)_:
-207 setup(11_11)
+1 make(11_11)
<= 0

c_u_needs_setup(11_12)_:
-174 setup(11_12)
+1 make(11_12)
<= 0

c_u_needs_setup(11_13)_:
-154 setup(11_13)
+1 make(11_13)
<= 0

c_u_needs_setup(11_14)_:
-131 setup(11_14)
+1 make(11_14)
<= 0

c_u_machine(0)_:
+24 setup(0_0)
+16 setup(1_0)
+31 setup(2_0)
+49 setup(3_0)
+25 setup(4_0)
+46 setup(5_0)
+25 setup(6_0)
+43 setup(7_0)
+19 setup(8_0)
+29 setup(9_0)
+23 setup(10_0)
+19 setup(11_0)
-1 overtime(0)
+1 make(0_0)
+1 make(1_0)
+1 make(2_0)
+1 make(3_0)
+1 make(4_0)
+1 make(5_0)
+1 make(6_0)
+1 make(7_0)
+1 make(8_0)
+1 make(9_0)
+1 make(10_0)
+1 make(11_0)
<= 1300

c_u_machine(1)_:
+24 setup(0_1)
+16 setup(1_1)
+31 setup(2_1)
+49 setup(3_1)
+25 setup(4_1)
+46 setup(5_1)
+25 setup(6_1)
+43 setup(7_1)
+19 setup(8_1)
+29 setup(9_1)
+23 setup(10_1)
+19 setup(11_1)
-1 overtime(1)
+1 make(0_1)
+1 make(1_1)
+1 make(2_1)
+1 make(3_1)
+1 make(4_1)
+1 make(5_1)
+1 make(6_1)
+1 make(7_1)
+1 make(8_1)
+1 make(9_1)
+1 make(10_1)
+1 make(11_1)
<= 1300

c_u_machine(2)_:
+24 setup(0_2)
+16 setup(1_2)
+31 setup(2_2)
+49 setup(3_2)
+25 setup(4_2)
+46 setup(5_2)
+25 setup(6_2)
+43 setup(7_2)
+19 setup(8_2)
+29 setup(9_2)
+23 setup(10_2)
+19 setup(11_2)
-1 overtime(2)
+1 make(0_2)
+1 make(1_2)
+1 make(2_2)
+1 make(3_2)
+1 make(4_2)
+1 make(5_2)
+1 make(6_2)
+1 make(7_2)
+1 make(8_2)
+1 make(9_2)
+1 make(10_2)
+1 make(11_2)
<= 1300

c_u_machine(3)_:
+24 setup(0_3)
+16 setup(1_3)
+31 setup(2_3)
+49 setup(3_3)
+25 setup(4_3)
+46 setup(5_3)
+25 setup(6_3)
+43 setup(7_3)
+19 setup(8_3)
+29 setup(9_3)
+23 setup(10_3)
+19 setup(11_3)
-1 overtime(3)
+1 make(0_3)
+1 make(1_3)
+1 make(2_3)
+1 make(3_3)
+1 make(4_3)
+1 make(5_3)
+1 make(6_3)
+1 make(7_3)
+1 make(8_3)
+1 make(9_3)
+1 make(10_3)
+1 make(11_3)
<= 1300

c_u_machine(4)_:
+24 setup(0_4)
+16 setup(1_4)
+31 setup(2_4)
+49 setup(3_4)
+25 setup(4_4)
+46 setup(5_4)
+25 setup(6_4)
+43 setup(7_4)
+19 setup(8_4)
+29 setup(9_4)
+23 setup(10_4)
+19 setup(11_4)
-1 overtime(4)
+1 make(0_4)
+1 make(1_4)
+1 make(2_4)
+1 make(3_4)
+1 make(4_4)
+1 make(5_4)
+1 make(6_4)
+1 make(7_4)
+1 make(8_4)
+1 make(9_4)
+1 make(10_4)
+1 make(11_4)
<= 1300

c_u_machine(5)_:
+24 setup(0_5)
+16 setup(1_5)
+31 setup(2_5)
+49 setup(3_5)
+25 setup(4_5)
+46 setup(5_5)
+25 setup(6_5)
+43 setup(7_5)
+19 setup(8_5)
+29 setup(9_5)
+23 setup(10_5)
+19 setup(11_5)
-1 overtime(5)
+1 make(0_5)
+1 make(1_5)
+1 make(2_5)
+1 make(3_5)
+1 make(4_5)
+1 make(5_5)
+1 make(6_5)
+1 make(7_5)
+1 make(8_5)
+1 make(9_5)
+1 make(10_5)
+1 make(11_5)
<= 1300

c_u_machine(6)_:
+24 setup(0_6)
+16 setup(1_6)
+31 setup(2_6)
+49 setup(3_6)
+25 setup(4_6)
+46 setup(5_6)
+25 setup(6_6)
+43 setup(7_6)
+19 setup(8_6)
+29 setup(9_6)
+23 setup(10_6)
+19 setup(11_6)
-1 overtime(6)
+1 make(0_6)
+1 make(1_6)
+1 make(2_6)
+1 make(3_6)
+1 make(4_6)
+1 make(5_6)
+1 make(6_6)
+1 make(7_6)
+1 make(8_6)
+1 make(9_6)
+1 make(10_6)
+1 make(11_6)
<= 1300

c_u_machine(7)_:
+24 setup(0_7)
+16 setup(1_7)
+31 setup(2_7)
+49 setup(3_7)
+25 setup(4_7)
+46 setup(5_7)
+25 setup(6_7)
+43 setup(7_7)
+19 setup(8_7)
+29 setup(9_7)
+23 setup(10_7)
+19 setup(11_7)
-1 overtime(7)
+1 make(0_7)
+1 make(1_7)
+1 make(2_7)
+1 make(3_7)
+1 make(4_7)
+1 make(5_7)
+1 make(6_7)
+1 make(7_7)
+1 make(8_7)
+1 make(9_7)
+1 make(10_7)
+1 make(11_7)
<= 1300

c_u_machine(8)_:
+24 setup(0_8)
+16 setup(1_8)
+31 setup(2_8)
+49 setup(3_8)
+25 setup(4_8)
+46 setup(5_8)
+25 setup(6_8)
+43 setup(7_8)
+19 setup(8_8)
+29 setup(9_8)
+23 setup(10_8)
+19 setup(11_8)
-1 overtime(8)
+1 make(0_8)
+1 make(1_8)
+1 make(2_8)
+1 make(3_8)
+1 make(4_8)
+1 make(5_8)
+1 make(6_8)
+1 make(7_8)
+1 make(8_8)
+1 make(9_8)
+1 make(10_8)
+1 make(11_8)
<= 1300

c_u_machine(9)_:
+24 setup(0_9)
+16 setup(1_9)
+31 setup(2_9)
+49 setup(3_9)
+25 setup(4_9)
+46 setup(5_9)
+25 setup(6_9)
+43 setup(7_9)
+19 setup(8_9)
+29 setup(9_9)
+23 setup(10_9)
+19 setup(11_9)
-1 overtime(9)
+1 make(0_9)
+1 make(1_9)
+1 make(2_9)
+1 make(3_9)
+1 make(4_9)
+1 make(5_9)
+1 make(6_9)
+1 make(7_9)
+1 make(8_9)
+1 make(9_9)
+1 make(10_9)
+1 make(11_9)
<= 1300

c_u_machine(10)_:
+24 setup(0_10)
+16 setup(1_10)
+31 setup(2_10)
+49 setup(3_10)
+25 setup(4_10)
+46 setup(5_10)
+25 setup(6_10)
+43 setup(7_10)
+19 setup(8_10)
+29 setup(9_10)
+23 setup(10_10)
+19 setup(11_10)
-1 overtime(10)
+1 make(0_10)
+1 make(1_10)
+1 make(2_10)
+1 make(3_10)
+1 make(4_10)
+1 make(5_10)
+1 make(6_10)
+1 make(7_10)
+1 make(8_10)
+1 make(9_10)
+1 make(10_10)
+1 make(11_10)
<= 1300

c_u_machine(11)_:
+24 setup(0_11)
+16 setup(1_11)
+31 setup(2_11)
+49 setup(3_11)
+25 setup(4_11)
+46 setup(5_11)
+25 setup(6_11)
+43 setup(7_11)
+19 setup(8_11)
+29 setup(9_11)
+23 setup(10_11)
+19 setup(11_11)
-1 overtime(11)
+1 make(0_11)
+1 make(1_11)
+1 make(2_11)
+1 make(3_11)
+1 make(4_11)
+1 make(5_11)
+1 make(6_11)
+1 make(7_11)
+1 make(8_11)
+1 make(9_11)
+1 make(10_11)
+1 make(11_11)
<= 1300

c_u_machine(12)_:
+24 setup(0_12)
+16 setup(1_12)
+31 setup(2_12)
+49 setup(3_12)
+25 setup(4_12)
+46 setup(5_12)
+25 setup(6_12)
+43 setup(7_12)
+19 setup(8_12)
+29 setup(9_12)
+23 setup(10_12)
+19 setup(11_12)
-1 overtime(12)
+1 make(0_12)
+1 make(1_12)
+1 make(2_12)
+1 make(3_12)
+1 make(4_12)
+1 make(5_12)
+1 make(6_12)
+1 make(7_12)
+1 make(8_12)
+1 make(9_12)
+1 make(10_12)
+1 make(11_12)
<= 1300

c_u_machine(13)_:
+24 setup(0_13)
+16 setup(1_13)
+31 setup(2_13)
+49 setup(3_13)
+25 setup(4_13)
+46 setup(5_13)
+25 setup(6_13)
+43 setup(7_13)
+19 setup(8_13)
+29 setup(9_13)
+23 setup(10_13)
+19 setup(11_13)
-1 overtime(13)
+1 make(0_13)
+1 make(1_13)
+1 make(2_13)
+1 make(3_13)
+1 make(4_13)
+1 make(5_13)
+1 make(6_13)
+1 make(7_13)
+1 make(8_13)
+1 make(9_13)
+1 make(10_13)
+1 make(11_13)
<= 1300

c_u_machine(14)_:
+24 setup(0_14)
+16 setup(1_14)
+31 setup(2_14)
+49 setup(3_14)
+25 setup(4_14)
+46 setup(5_14)
+25 setup(6_14)
+43 setup(7_14)
+19 setup(8_14)
+29 setup(9_14)
+23 setup(10_14)
+19 setup(11_14)
-1 overtime(14)
+1 make(0_14)
+1 make(1_14)
+1 make(2_14)
+1 make(3_14)
+1 make(4_14)
+1 make(5_14)
+1 make(6_14)
+1 make(7_14)
+1 make(8_14)
+1 make(9_14)
+1 make(10_14)
+1 make(11_14)
<= 1300

bounds
   0 <= setup(0_0) <= 1
   0 <= setup(0_1) <= 1
   0 <= setup(0_2) <= 1
   0 <= setup(0_3) <= 1
   0 <= setup(0_4) <= 1
   0 <= setup(0_5) <= 1
   0 <= setup(0_6) <= 1
   0 <= setup(0_7) <= 1
   0 <= setup(0_8) <= 1
   0 <= setup(0_9) <= 1
   0 <= setup(0_10) <= 1
   0 <= setup(0_11) <= 1
   0 <= setup(0_12) <= 1
   0 <= setup(0_13) <= 1
   0 <= setup(0_14) <= 1
   0 <= setup(1_0) <= 1
   0 <= setup(1_1) <= 1
   0 <= setup(1_2) <= 1
   0 <= setup(1_3) <= 1
   0 <= setup(1_4) <= 1
   0 <= setup(1_5) <= 1
   0 <= setup(1_6) <= 1
   0 <= setup(1_7) <= 1
   0 <= setup(1_8) <= 1
   0 <= setup(1_9) <= 1
   0 <= setup(1_10) <= 1
   0 <= setup(1_11) <= 1
   0 <= setup(1_12) <= 1
   0 <= setup(1_13) <= 1
   0 <= setup(1_14) <= 1
   0 <= setup(2_0) <= 1
   0 <= setup(2_1) <= 1
   0 <= setup(2_2) <= 1
   0 <= setup(2_3) <= 1
   0 <= setup(2_4) <= 1
   0 <= setup(2_5) <= 1
   0 <= setup(2_6) <= 1
   0 <= setup(2_7) <= 1
   0 <= setup(2_8) <= 1
   0 <= setup(2_9) <= 1
   0 <= setup(2_10) <= 1
   0 <= setup(2_11) <= 1
   0 <= setup(2_12) <= 1
   0 <= setup(2_13) <= 1
   0 <= setup(2_14) <= 1
   0 <= setup(3_0) <= 1
   0 <= setup(3_1) <= 1
   0 <= setup(3_2) <= 1
   0 <= setup(3_3) <= 1
   0 <= setup(3_4) <= 1
   0 <= setup(3_5) <= 1
   0 <= setup(3_6) <= 1
   0 <= setup(3_7) <= 1
   0 <= setup(3_8) <= 1
   0 <= setup(3_9) <= 1
   0 <= setup(3_10) <= 1
   0 <= setup(3_11) <= 1
   0 <= setup(3_12) <= 1
   0 <= setup(3_13) <= 1
   0 <= setup(3_14) <= 1
   0 <= setup(4_0) <= 1
   0 <= setup(4_1) <= 1
   0 <= setup(4_2) <= 1
   0 <= setup(4_3) <= 1
   0 <= setup(4_4) <= 1
   0 <= setup(4_5) <= 1
   0 <= setup(4_6) <= 1
   0 <= setup(4_7) <= 1
   0 <= setup(4_8) <= 1
   0 <= setup(4_9) <= 1
   0 <= setup(4_10) <= 1
   0 <= setup(4_11) <= 1
   0 <= setup(4_12) <= 1
   0 <= setup(4_13) <= 1
   0 <= setup(4_14) <= 1
   0 <= setup(5_0) <= 1
   0 <= setup(5_1) <= 1
   0 <= setup(5_2) <= 1
   0 <= setup(5_3) <= 1
   0 <= setup(5_4) <= 1
   0 <= setup(5_5) <= 1
   0 <= setup(5_6) <= 1
   0 <= setup(5_7) <= 1
   0 <= setup(5_8) <= 1
   0 <= setup(5_9) <= 1
   0 <= setup(5_10) <= 1
   0 <= setup(5_11) <= 1
   0 <= setup(5_12) <= 1
   0 <= setup(5_13) <= 1
   0 <= setup(5_14) <= 1
   0 <= setup(6_0) <= 1
   0 <= setup(6_1) <= 1
   0 <= setup(6_2) <= 1
   0 <= setup(6_3) <= 1
   0 <= setup(6_4) <= 1
   0 <= setup(6_5) <= 1
   0 <= setup(6_6) <= 1
   0 <= setup(6_7) <= 1
   0 <= setup(6_8) <= 1
   0 <= setup(6_9) <= 1
   0 <= setup(6_10) <= 1
   0 <= setup(6_11) <= 1
   0 <= setup(6_12) <= 1
   0 <= setup(6_13) <= 1
   0 <= setup(6_14) <= 1
   0 <= setup(7_0) <= 1
   0 <= setup(7_1) <= 1
   0 <= setup(7_2) <= 1
   0 <= setup(7_3) <= 1
   0 <= setup(7_4) <= 1
   0 <= setup(7_5) <= 1
   0 <= setup(7_6) <= 1
   0 <= setup(7_7) <= 1
   0 <= setup(7_8) <= 1
   0 <= setup(7_9) <= 1
   0 <= setup(7_10) <= 1
   0 <= setup(7_11) <= 1
   0 <= setup(7_12) <= 1
   0 <= setup(7_13) <= 1
   0 <= setup(7_14) <= 1
   0 <= setup(8_0) <= 1
   0 <= setup(8_1) <= 1
   0 <= setup(8_2) <= 1
   0 <= setup(8_3) <= 1
   0 <= setup(8_4) <= 1
   0 <= setup(8_5) <= 1
   0 <= setup(8_6) <= 1
   0 <= setup(8_7) <= 1
   0 <= setup(8_8) <= 1
   0 <= setup(8_9) <= 1
   0 <= setup(8_10) <= 1
   0 <= setup(8_11) <= 1
   0 <= setup(8_12) <= 1
   0 <= setup(8_13) <= 1
   0 <= setup(8_14) <= 1
   0 <= setup(9_0) <= 1
   0 <= setup(9_1) <= 1
   0 <= setup(9_2) <= 1
   0 <= setup(9_3) <= 1
   0 <= setup(9_4) <= 1
   0 <= setup(9_5) <= 1
   0 <= setup(9_6) <= 1
   0 <= setup(9_7) <= 1
   0 <= setup(9_8) <= 1
   0 <= setup(9_9) <= 1
   0 <= setup(9_10) <= 1
   0 <= setup(9_11) <= 1
   0 <= setup(9_12) <= 1
   0 <= setup(9_13) <= 1
   0 <= setup(9_14) <= 1
   0 <= setup(10_0) <= 1
   0 <= setup(10_1) <= 1
   0 <= setup(10_2) <= 1
   0 <= setup(10_3) <= 1
   0 <= setup(10_4) <= 1
   0 <= setup(10_5) <= 1
   0 <= setup(10_6) <= 1
   0 <= setup(10_7) <= 1
   0 <= setup(10_8) <= 1
   0 <= setup(10_9) <= 1
   0 <= setup(10_10) <= 1
   0 <= setup(10_11) <= 1
   0 <= setup(10_12) <= 1
   0 <= setup(10_13) <= 1
   0 <= setup(10_14) <= 1
   0 <= setup(11_0) <= 1
   0 <= setup(11_1) <= 1
   0 <= setup(11_2) <= 1
   0 <= setup(11_3) <= 1
   0 <= setup(11_4) <= 1
   0 <= setup(11_5) <= 1
   0 <= setup(11_6) <= 1
   0 <= setup(11_7) <= 1
   0 <= setup(11_8) <= 1
   0 <= setup(11_9) <= 1
   0 <= setup(11_10) <= 1
   0 <= setup(11_11) <= 1
   0 <= setup(11_12) <= 1
   0 <= setup(11_13) <= 1
   0 <= setup(11_14) <= 1
   0 <= stock(0_0) <= +inf
   0 <= stock(0_1) <= +inf
   0 <= stock(0_2) <= +inf
   0 <= stock(0_3) <= +inf
   0 <= stock(0_4) <= +inf
   0 <= stock(0_5) <= +inf
   0 <= stock(0_6) <= +inf
   0 <= stock(0_7) <= +inf
   0 <= stock(0_8) <= +inf
   0 <= stock(0_9) <= +inf
   0 <= stock(0_10) <= +inf
   0 <= stock(0_11) <= +inf
   0 <= stock(0_12) <= +inf
   0 <= stock(0_13) <= +inf
   0 <= stock(0_14) <= +inf
   0 <= stock(1_0) <= +inf
   0 <= stock(1_1) <= +inf
   0 <= stock(1_2) <= +inf
   0 <= stock(1_3) <= +inf
   0 <= stock(1_4) <= +inf
   0 <= stock(1_5) <= +inf
   0 <= stock(1_6) <= +inf
   0 <= stock(1_7) <= +inf
   0 <= stock(1_8) <= +inf
   0 <= stock(1_9) <= +inf
   0 <= stock(1_10) <= +inf
   0 <= stock(1_11) <= +inf
   0 <= stock(1_12) <= +inf
   0 <= stock(1_13) <= +inf
   0 <= stock(1_14) <= +inf
   0 <= stock(2_0) <= +inf
   0 <= stock(2_1) <= +inf
   0 <= stock(2_2) <= +inf
   0 <= stock(2_3) <= +inf
   0 <= stock(2_4) <= +inf
   0 <= stock(2_5) <= +inf
   0 <= stock(2_6) <= +inf
   0 <= stock(2_7) <= +inf
   0 <= stock(2_8) <= +inf
   0 <= stock(2_9) <= +inf
   0 <= stock(2_10) <= +inf
   0 <= stock(2_11) <= +inf
   0 <= stock(2_12) <= +inf
   0 <= stock(2_13) <= +inf
   0 <= stock(2_14) <= +inf
   0 <= stock(3_0) <= +inf
   0 <= stock(3_1) <= +inf
   0 <= stock(3_2) <= +inf
   0 <= stock(3_3) <= +inf
   0 <= stock(3_4) <= +inf
   0 <= stock(3_5) <= +inf
   0 <= stock(3_6) <= +inf
   0 <= stock(3_7) <= +inf
   0 <= stock(3_8) <= +inf
   0 <= stock(3_9) <= +inf
   0 <= stock(3_10) <= +inf
   0 <= stock(3_11) <= +inf
   0 <= stock(3_12) <= +inf
   0 <= stock(3_13) <= +inf
   0 <= stock(3_14) <= +inf
   0 <= stock(4_0) <= +inf
   0 <= stock(4_1) <= +inf
   0 <= stock(4_2) <= +inf
   0 <= stock(4_3) <= +inf
   0 <= stock(4_4) <= +inf
   0 <= stock(4_5) <= +inf
   0 <= stock(4_6) <= +inf
   0 <= stock(4_7) <= +inf
   0 <= stock(4_8) <= +inf
   0 <= stock(4_9) <= +inf
   0 <= stock(4_10) <= +inf
   0 <= stock(4_11) <= +inf
   0 <= stock(4_12) <= +inf
   0 <= stock(4_13) <= +inf
   0 <= stock(4_14) <= +inf
   0 <= stock(5_0) <= +inf
   0 <= stock(5_1) <= +inf
   0 <= stock(5_2) <= +inf
   0 <= stock(5_3) <= +inf
   0 <= stock(5_4) <= +inf
   0 <= stock(5_5) <= +inf
   0 <= stock(5_6) <= +inf
   0 <= stock(5_7) <= +inf
   0 <= stock(5_8) <= +inf
   0 <= stock(5_9) <= +inf
   0 <= stock(5_10) <= +inf
   0 <= stock(5_11) <= +inf
   0 <= stock(5_12) <= +inf
   0 <= stock(5_13) <= +inf
   0 <= stock(5_14) <= +inf
   0 <= stock(6_0) <= +inf
   0 <= stock(6_1) <= +inf
   0 <= stock(6_2) <= +inf
   0 <= stock(6_3) <= +inf
   0 <= stock(6_4) <= +inf
   0 <= stock(6_5) <= +inf
   0 <= stock(6_6) <= +inf
   0 <= stock(6_7) <= +inf
   0 <= stock(6_8) <= +inf
   0 <= stock(6_9) <= +inf
   0 <= stock(6_10) <= +inf
   0 <= stock(6_11) <= +inf
   0 <= stock(6_12) <= +inf
   0 <= stock(6_13) <= +inf
   0 <= stock(6_14) <= +inf
   0 <= stock(7_0) <= +inf
   0 <= stock(7_1) <= +inf
   0 <= stock(7_2) <= +inf
   0 <= stock(7_3) <= +inf
   0 <= stock(7_4) <= +inf
   0 <= stock(7_5) <= +inf
   0 <= stock(7_6) <= +inf
   0 <= stock(7_7) <= +inf
   0 <= stock(7_8) <= +inf
   0 <= stock(7_9) <= +inf
   0 <= stock(7_10) <= +inf
   0 <= stock(7_11) <= +inf
   0 <= stock(7_12) <= +inf
   0 <= stock(7_13) <= +inf
   0 <= stock(7_14) <= +inf
   0 <= stock(8_0) <= +inf
   0 <= stock(8_1) <= +inf
   0 <= stock(8_2) <= +inf
   0 <= stock(8_3) <= +inf
   0 <= stock(8_4) <= +inf
   0 <= stock(8_5) <= +inf
   0 <= stock(8_6) <= +inf
   0 <= stock(8_7) <= +inf
   0 <= stock(8_8) <= +inf
   0 <= stock(8_9) <= +inf
   0 <= stock(8_10) <= +inf
   0 <= stock(8_11) <= +inf
   0 <= stock(8_12) <= +inf
   0 <= stock(8_13) <= +inf
   0 <= stock(8_14) <= +inf
   0 <= stock(9_0) <= +inf
   0 <= stock(9_1) <= +inf
   0 <= stock(9_2) <= +inf
   0 <= stock(9_3) <= +inf
   0 <= stock(9_4) <= +inf
   0 <= stock(9_5) <= +inf
   0 <= stock(9_6) <= +inf
   0 <= stock(9_7) <= +inf
   0 <= stock(9_8) <= +inf
   0 <= stock(9_9) <= +inf
   0 <= stock(9_10) <= +inf
   0 <= stock(9_11) <= +inf
   0 <= stock(9_12) <= +inf
   0 <= stock(9_13) <= +inf
   0 <= stock(9_14) <= +inf
   0 <= stock(10_0) <= +inf
   0 <= stock(10_1) <= +inf
   0 <= stock(10_2) <= +inf
   0 <= stock(10_3) <= +inf
   0 <= stock(10_4) <= +inf
   0 <= stock(10_5) <= +inf
   0 <= stock(10_6) <= +inf
   0 <= stock(10_7) <= +inf
   0 <= stock(10_8) <= +inf
   0 <= stock(10_9) <= +inf
   0 <= stock(10_10) <= +inf
   0 <= stock(10_11) <= +inf
   0 <= stock(10_12) <= +inf
   0 <= stock(10_13) <= +inf
   0 <= stock(10_14) <= +inf
   0 <= stock(11_0) <= +inf
   0 <= stock(11_1) <= +inf
   0 <= stock(11_2) <= +inf
   0 <= stock(11_3) <= +inf
   0 <= stock(11_4) <= +inf
   0 <= stock(11_5) <= +inf
   0 <= stock(11_6) <= +inf
   0 <= stock(11_7) <= +inf
   0 <= stock(11_8) <= +inf
   0 <= stock(11_9) <= +inf
   0 <= stock(11_10) <= +inf
   0 <= stock(11_11) <= +inf
   0 <= stock(11_12) <= +inf
   0 <= stock(11_13) <= +inf
   0 <= stock(11_14) <= +inf
   0 <= overtime(0) <= +inf
   0 <= overtime(1) <= +inf
   0 <= overtime(2) <= +inf
   0 <= overtime(3) <= +inf
   0 <= overtime(4) <= +inf
   0 <= overtime(5) <= +inf
   0 <= overtime(6) <= +inf
   0 <= overtime(7) <= +inf
   0 <= overtime(8) <= +inf
   0 <= overtime(9) <= +inf
   0 <= overtime(10) <= +inf
   0 <= overtime(11) <= +inf
   0 <= overtime(12) <= +inf
   0 <= overtime(13) <= +inf
   0 <= overtime(14) <= +inf
   0 <= make(0_0) <= +inf
   0 <= make(0_1) <= +inf
   0 <= make(0_2) <= +inf
   0 <= make(0_3) <= +inf
   0 <= make(0_4) <= +inf
   0 <= make(0_5) <= +inf
   0 <= make(0_6) <= +inf
   0 <= make(0_7) <= +inf
   0 <= make(0_8) <= +inf
   0 <= make(0_9) <= +inf
   0 <= make(0_10) <= +inf
   0 <= make(0_11) <= +inf
   0 <= make(0_12) <= +inf
   0 <= make(0_13) <= +inf
   0 <= make(0_14) <= +inf
   0 <= make(1_0) <= +inf
   0 <= make(1_1) <= +inf
   0 <= make(1_2) <= +inf
   0 <= make(1_3) <= +inf
   0 <= make(1_4) <= +inf
   0 <= make(1_5) <= +inf
   0 <= make(1_6) <= +inf
   0 <= make(1_7) <= +inf
   0 <= make(1_8) <= +inf
   0 <= make(1_9) <= +inf
   0 <= make(1_10) <= +inf
   0 <= make(1_11) <= +inf
   0 <= make(1_12) <= +inf
   0 <= make(1_13) <= +inf
   0 <= make(1_14) <= +inf
   0 <= make(2_0) <= +inf
   0 <= make(2_1) <= +inf
   0 <= make(2_2) <= +inf
   0 <= make(2_3) <= +inf
   0 <= make(2_4) <= +inf
   0 <= make(2_5) <= +inf
   0 <= make(2_6) <= +inf
   0 <= make(2_7) <= +inf
   0 <= make(2_8) <= +inf
   0 <= make(2_9) <= +inf
   0 <= make(2_10) <= +inf
   0 <= make(2_11) <= +inf
   0 <= make(2_12) <= +inf
   0 <= make(2_13) <= +inf
   0 <= make(2_14) <= +inf
   0 <= make(3_0) <= +inf
   0 <= make(3_1) <= +inf
   0 <= make(3_2) <= +inf
   0 <= make(3_3) <= +inf
   0 <= make(3_4) <= +inf
   0 <= make(3_5) <= +inf
   0 <= make(3_6) <= +inf
   0 <= make(3_7) <= +inf
   0 <= make(3_8) <= +inf
   0 <= make(3_9) <= +inf
   0 <= make(3_10) <= +inf
   0 <= make(3_11) <= +inf
   0 <= make(3_12) <= +inf
   0 <= make(3_13) <= +inf
   0 <= make(3_14) <= +inf
   0 <= make(4_0) <= +inf
   0 <= make(4_1) <= +inf
   0 <= make(4_2) <= +inf
   0 <= make(4_3) <= +inf
   0 <= make(4_4) <= +inf
   0 <= make(4_5) <= +inf
   0 <= make(4_6) <= +inf
   0 <= make(4_7) <= +inf
   0 <= make(4_8) <= +inf
   0 <= make(4_9) <= +inf
   0 <= make(4_10) <= +inf
   0 <= make(4_11) <= +inf
   0 <= make(4_12) <= +inf
   0 <= make(4_13) <= +inf
   0 <= make(4_14) <= +inf
   0 <= make(5_0) <= +inf
   0 <= make(5_1) <= +inf
   0 <= make(5_2) <= +inf
   0 <= make(5_3) <= +inf
   0 <= make(5_4) <= +inf
   0 <= make(5_5) <= +inf
   0 <= make(5_6) <= +inf
   0 <= make(5_7) <= +inf
   0 <= make(5_8) <= +inf
   0 <= make(5_9) <= +inf
   0 <= make(5_10) <= +inf
   0 <= make(5_11) <= +inf
   0 <= make(5_12) <= +inf
   0 <= make(5_13) <= +inf
   0 <= make(5_14) <= +inf
   0 <= make(6_0) <= +inf
   0 <= make(6_1) <= +inf
   0 <= make(6_2) <= +inf
   0 <= make(6_3) <= +inf
   0 <= make(6_4) <= +inf
   0 <= make(6_5) <= +inf
   0 <= make(6_6) <= +inf
   0 <= make(6_7) <= +inf
   0 <= make(6_8) <= +inf
   0 <= make(6_9) <= +inf
   0 <= make(6_10) <= +inf
   0 <= make(6_11) <= +inf
   0 <= make(6_12) <= +inf
   0 <= make(6_13) <= +inf
   0 <= make(6_14) <= +inf
   0 <= make(7_0) <= +inf
   0 <= make(7_1) <= +inf
   0 <= make(7_2) <= +inf
   0 <= make(7_3) <= +inf
   0 <= make(7_4) <= +inf
   0 <= make(7_5) <= +inf
   0 <= make(7_6) <= +inf
   0 <= make(7_7) <= +inf
   0 <= make(7_8) <= +inf
   0 <= make(7_9) <= +inf
   0 <= make(7_10) <= +inf
   0 <= make(7_11) <= +inf
   0 <= make(7_12) <= +inf
   0 <= make(7_13) <= +inf
   0 <= make(7_14) <= +inf
   0 <= make(8_0) <= +inf
   0 <= make(8_1) <= +inf
   0 <= make(8_2) <= +inf
   0 <= make(8_3) <= +inf
   0 <= make(8_4) <= +inf
   0 <= make(8_5) <= +inf
   0 <= make(8_6) <= +inf
   0 <= make(8_7) <= +inf
   0 <= make(8_8) <= +inf
   0 <= make(8_9) <= +inf
   0 <= make(8_10) <= +inf
   0 <= make(8_11) <= +inf
   0 <= make(8_12) <= +inf
   0 <= make(8_13) <= +inf
   0 <= make(8_14) <= +inf
   0 <= make(9_0) <= +inf
   0 <= make(9_1) <= +inf
   0 <= make(9_2) <= +inf
   0 <= make(9_3) <= +inf
   0 <= make(9_4) <= +inf
   0 <= make(9_5) <= +inf
   0 <= make(9_6) <= +inf
   0 <= make(9_7) <= +inf
   0 <= make(9_8) <= +inf
   0 <= make(9_9) <= +inf
   0 <= make(9_10) <= +inf
   0 <= make(9_11) <= +inf
   0 <= make(9_12) <= +inf
   0 <= make(9_13) <= +inf
   0 <= make(9_14) <= +inf
   0 <= make(10_0) <= +inf
   0 <= make(10_1) <= +inf
   0 <= make(10_2) <= +inf
   0 <= make(10_3) <= +inf
   0 <= make(10_4) <= +inf
   0 <= make(10_5) <= +inf
   0 <= make(10_6) <= +inf
   0 <= make(10_7) <= +inf
   0 <= make(10_8) <= +inf
   0 <= make(10_9) <= +inf
   0 <= make(10_10) <= +inf
   0 <= make(10_11) <= +inf
   0 <= make(10_12) <= +inf
   0 <= make(10_13) <= +inf
   0 <= make(10_14) <= +inf
   0 <= make(11_0) <= +inf
   0 <= make(11_1) <= +inf
   0 <= make(11_2) <= +inf
   0 <= make(11_3) <= +inf
   0 <= make(11_4) <= +inf
   0 <= make(11_5) <= +inf
   0 <= make(11_6) <= +inf
   0 <= make(11_7) <= +inf
   0 <= make(11_8) <= +inf
   0 <= make(11_9) <= +inf
   0 <= make(11_10) <= +inf
   0 <= make(11_11) <= +inf
   0 <= make(11_12) <= +inf
   0 <= make(11_13) <= +inf
   0 <= make(11_14) <= +inf
binary
  setup(0_0)
  setup(0_1)
  setup(0_2)
  setup(0_3)
  setup(0_4)
  setup(0_5)
  setup(0_6)
  setup(0_7)
  setup(0_8)
  setup(0_9)
  setup(0_10)
  setup(0_11)
  setup(0_12)
  setup(0_13)
  setup(0_14)
  setup(1_0)
  setup(1_1)
  setup(1_2)
  setup(1_3)
  setup(1_4)
  setup(1_5)
  setup(1_6)
  setup(1_7)
  setup(1_8)
  setup(1_9)
  setup(1_10)
  setup(1_11)
  setup(1_12)
  setup(1_13)
  setup(1_14)
  setup(2_0)
  setup(2_1)
  setup(2_2)
  setup(2_3)
  setup(2_4)
  setup(2_5)
  setup(2_6)
  setup(2_7)
  setup(2_8)
  setup(2_9)
  setup(2_10)
  setup(2_11)
  setup(2_12)
  setup(2_13)
  setup(2_14)
  setup(3_0)
  setup(3_1)
  setup(3_2)
  setup(3_3)
  setup(3_4)
  setup(3_5)
  setup(3_6)
  setup(3_7)
  setup(3_8)
  setup(3_9)
  setup(3_10)
  setup(3_11)
  setup(3_12)
  setup(3_13)
  setup(3_14)
  setup(4_0)
  setup(4_1)
  setup(4_2)
  setup(4_3)
  setup(4_4)
  setup(4_5)
  setup(4_6)
  setup(4_7)
  setup(4_8)
  setup(4_9)
  setup(4_10)
  setup(4_11)
  setup(4_12)
  setup(4_13)
  setup(4_14)
  setup(5_0)
  setup(5_1)
  setup(5_2)
  setup(5_3)
  setup(5_4)
  setup(5_5)
  setup(5_6)
  setup(5_7)
  setup(5_8)
  setup(5_9)
  setup(5_10)
  setup(5_11)
  setup(5_12)
  setup(5_13)
  setup(5_14)
  setup(6_0)
  setup(6_1)
  setup(6_2)
  setup(6_3)
  setup(6_4)
  setup(6_5)
  setup(6_6)
  setup(6_7)
  setup(6_8)
  setup(6_9)
  setup(6_10)
  setup(6_11)
  setup(6_12)
  setup(6_13)
  setup(6_14)
  setup(7_0)
  setup(7_1)
  setup(7_2)
  setup(7_3)
  setup(7_4)
  setup(7_5)
  setup(7_6)
  setup(7_7)
  setup(7_8)
  setup(7_9)
  setup(7_10)
  setup(7_11)
  setup(7_12)
  setup(7_13)
  setup(7_14)
  setup(8_0)
  setup(8_1)
  setup(8_2)
  setup(8_3)
  setup(8_4)
  setup(8_5)
  setup(8_6)
  setup(8_7)
  setup(8_8)
  setup(8_9)
  setup(8_10)
  setup(8_11)
  setup(8_12)
  setup(8_13)
  setup(8_14)
  setup(9_0)
  setup(9_1)
  setup(9_2)
  setup(9_3)
  setup(9_4)
  setup(9_5)
  setup(9_6)
  setup(9_7)
  setup(9_8)
  setup(9_9)
  setup(9_10)
  setup(9_11)
  setup(9_12)
  setup(9_13)
  setup(9_14)
  setup(10_0)
  setup(10_1)
  setup(10_2)
  setup(10_3)
  setup(10_4)
  setup(10_5)
  setup(10_6)
  setup(10_7)
  setup(10_8)
  setup(10_9)
  setup(10_10)
  setup(10_11)
  setup(10_12)
  setup(10_13)
  setup(10_14)
  setup(11_0)
  setup(11_1)
  setup(11_2)
  setup(11_3)
  setup(11_4)
  setup(11_5)
  setup(11_6)
  setup(11_7)
  setup(11_8)
  setup(11_9)
  setup(11_10)
  setup(11_11)
  setup(11_12)
  setup(11_13)
  setup(11_14)
end
