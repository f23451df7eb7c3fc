C     SEQUENCE NUMBERS, BLANKS THAT MEAN NOTHING, A LITERAL ON TWO CARDSPUN00010
      D IM EN SION  L I S T(3)                                          PUN00020
      DO10I=1,3                                                         PUN00030
   10 LIST(I)=1 000*I                                                   PUN00040
      DO 20 I=1.5                                                       PUN00050
      WRITE(6,30) LIST,DO20I                                            PUN00060
   30 FORMAT(3I6,F5.1,' THIS LITERAL RUNS UP TO COLUMN SEVENTY-TWO AND OPUN00070
     1N')                                                               PUN00080
      STOP                                                              PUN00090
      END                                                               PUN00100
