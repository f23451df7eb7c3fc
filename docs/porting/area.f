C     PI AS THE AREA UNDER 4/(1+X**2), IN EVER FINER STRIPS
      N=10
      DO 1 K=1,5
      CALL AREA(N,S)
      WRITE(6,10) N,S
    1 N=N*10
   10 FORMAT(I8,F10.4)
      STOP
      END
      SUBROUTINE AREA(N,S)
      H=1./N
      S=0
      DO 1 I=1,N
      X=(I-.5)*H
    1 S=S+4/(1+X*X)
      S=S*H
      RETURN
      END
