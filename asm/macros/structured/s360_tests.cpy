.* Gathers a macro's operands, less THEN, as the sublist &TESTS.
         LCLA  &TEST
         LCLC  &TESTS
.GATHER  AIF   (&TEST EQ N'&SYSLIST).GATHERED
&TEST    SETA  &TEST+1
         AIF   ('&SYSLIST(&TEST)' EQ 'THEN').GATHER
&TESTS   SETC  '&TESTS,&SYSLIST(&TEST)'
         AGO   .GATHER
.GATHERED ANOP
&TESTS   SETC  '&TESTS)'
&TESTS   SETC  '('.'&TESTS'(2,K'&TESTS-1)
