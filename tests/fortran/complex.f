C     COMPLEX ARITHMETIC IN BOTH LENGTHS
      COMPLEX A,B,C(4)
      COMPLEX*16 Z,W
      A=(3.,4.)
      B=CMPLX(1.,-2.)
      C(1)=A*B+CONJG(A)
      C(2)=A/B
      C(3)=CSQRT(A)
      C(4)=B**3
      R=CABS(A)
      Z=(.5D0,1.25D0)
      W=CDEXP(Z)*CDLOG(Z)
      WRITE(6,10) C,R
   10 FORMAT(2F10.3)
      WRITE(6,20) W
   20 FORMAT(2F16.11)
      STOP
      END
