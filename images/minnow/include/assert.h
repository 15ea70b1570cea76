/* Checks that end the program when they fail. No guard: NDEBUG is looked at each time. */
#undef assert

#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
_Noreturn void _assertion_failed(const char *file, int line, const char *condition);
#define assert(condition) ((condition) ? (void)0 : _assertion_failed(__FILE__, __LINE__, #condition))
#endif
