// The thread in which archives are read.
export {};
