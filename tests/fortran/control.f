C     THE ARITHMETIC IF, THE COMPUTED AND ASSIGNED GO TO, AND STEPS
      DO 9 I=1,7,2
      ASSIGN 7 TO NEXT
      IF (I-3) 1,2,3
    1 K=1
      GO TO 4
    2 K=2
      ASSIGN 8 TO NEXT
      GO TO 4
    3 K=3
    4 GO TO (5,6,5),K
    5 K=K*10
    6 GO TO NEXT,(7,8)
    7 K=-K
    8 PRINT 10,I,K
    9 CONTINUE
   10 FORMAT(2I5)
      STOP
      END
