/* Linux's tree and its drivers as one unit, so that the compiler can inline across them as it does
 * for the contenders in Rust. The build script unpacks Linux's files from the installed source. */
#include <tools/lib/rbtree.c>

#include "first_fit.c"
#include "intervals.c"
#include "timers.c"
