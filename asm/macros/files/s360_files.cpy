.* OPEN and CLOSE, by &SVC. DOS names each file in an operand of its
.* own. An option that has strayed out of the first list is ignored.
         LCLA  &N
         LCLC  &OPTIONS
&OPTIONS SETC  '//INPUT/OUTPUT/EXTEND/LEAVE/REREAD/REWIND/DISP/FREE/'
&OPTIONS SETC  '&OPTIONS.INOUT/OUTIN/UPDAT/'
&NAME    S360_DCBS &LIST,&MF,&SVC
&N       SETA  1
.NEXT    AIF   (&N GE N'&SYSLIST).LISTED
&N       SETA  &N+1
         AIF   (('&OPTIONS' INDEX '/&SYSLIST(&N,1)/') NE 0).NEXT
         S360_DCBS &SYSLIST(&N),I,&SVC
         AGO   .NEXT
.LISTED  ANOP
