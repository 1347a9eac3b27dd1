/* The first tier: libtcc, in memory. */
#ifndef VFC_DRIVER_TCC_H
#define VFC_DRIVER_TCC_H

typedef struct TCCState vfc_tcc;

/* Compiles a unit and links it to this process. NULL if that fails. */
vfc_tcc *vfc_tcc_compile(const char *unit);

void *vfc_tcc_symbol(vfc_tcc *code, const char *name);

/* Accepts NULL. */
void vfc_tcc_free(vfc_tcc *code);

#endif
