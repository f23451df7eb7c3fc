         YREGS
