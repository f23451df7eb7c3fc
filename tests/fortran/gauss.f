C     ELIMINATION ON A HILBERT MATRIX, WHICH GIVES H LOOPS TO OPTIMISE
      REAL*8 A(5,6),X(5),F
      DO 2 I=1,5
      DO 1 J=1,5
    1 A(I,J)=1.D0/(I+J-1)
    2 A(I,6)=1
      DO 3 K=1,4
      K1=K+1
      DO 3 I=K1,5
      F=A(I,K)/A(K,K)
      DO 3 J=K,6
    3 A(I,J)=A(I,J)-F*A(K,J)
      DO 5 L=1,5
      I=6-L
      X(I)=A(I,6)/A(I,I)
      DO 4 J=1,I
    4 A(J,6)=A(J,6)-A(J,I)*X(I)
    5 CONTINUE
      WRITE(6,10) X
   10 FORMAT(5F12.4)
      STOP
      END
