* Register names for the library's modules.
R0       EQU   0
R1       EQU   1
R2       EQU   2
R3       EQU   3
R4       EQU   4
R12      EQU   12
R13      EQU   13
R14      EQU   14
R15      EQU   15
F0       EQU   0
F2       EQU   2
F4       EQU   4
F6       EQU   6
* The last two words of the caller's save area. They are all the
* storage that a register entry uses, so its caller may keep values
* in the rest.
WORD1    EQU   64
WORD2    EQU   68
SIGNBIT  EQU   X'80'
