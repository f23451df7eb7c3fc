.* The open IF and DO blocks, the innermost at &S360_DEPTH.
         GBLA  &S360_DEPTH
         GBLC  &S360_KIND(255)      IF, ELSE or DO
         GBLC  &S360_ID(255)        the suffix of its labels
         GBLC  &S360_FALSE(255)     IF: where a false test leads
         GBLC  &S360_UNTIL(255)     DO: the test at the bottom
         GBLC  &S360_STEP(255)      DO: BCT, BXLE or BXH,
         GBLC  &S360_COUNTERS(255)  and its registers
         GBLB  &S360_LOOPS(255)     DO: it runs more than once
