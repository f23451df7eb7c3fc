C     A WORK FILE WITH RECORDS THAT SPAN BLOCKS; BACKSPACE, END FILE
      DIMENSION M(1000)
      DO 2 I=1,4
      DO 1 J=1,1000
    1 M(J)=I*J
    2 WRITE(8) I,M
      BACKSPACE 8
      I=-4
      WRITE(8) I,M
      END FILE 8
      REWIND 8
      READ(8)
      READ(8) I,M
      WRITE(6,10) I,M(1),M(1000)
      READ(8) I
      BACKSPACE 8
    3 READ(8,END=4) I,M
      WRITE(6,10) I,M(1),M(1000)
      GO TO 3
    4 STOP
   10 FORMAT(3I8)
      END
