/* Marks a function that every ordinary request passes. The linker keeps these
 * together, which matters since their cost is mostly cache and TLB misses. */
#ifndef EM_HOT_H
#define EM_HOT_H

#define EM_HOT __attribute__((hot))

#endif
