C     THE LIBRARY, TO DIGITS THAT BOTH ARITHMETICS HAVE
      IMPLICIT REAL*8 (A-H,O-Z)
      DIMENSION Y(12)
      X=.7D0
      Y(1)=DSIN(X)
      Y(2)=DCOS(X)
      Y(3)=DTAN(X)
      Y(4)=DARSIN(X)
      Y(5)=DATAN2(X,-2.D0)
      Y(6)=DEXP(X)
      Y(7)=DLOG10(X)
      Y(8)=DSQRT(X)
      Y(9)=DTANH(X)
      Y(10)=DERF(X)
      Y(11)=DGAMMA(X)
      Y(12)=X**2.5D0
      WRITE(6,10) Y
   10 FORMAT(4F16.11)
      STOP
      END
