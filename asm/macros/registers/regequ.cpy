         REGEQU
