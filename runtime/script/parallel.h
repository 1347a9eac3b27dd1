/* mpirank, mpisize and the script's own messages between processes. */
#ifndef VF_SCRIPT_PARALLEL_H
#define VF_SCRIPT_PARALLEL_H

#include "runtime/script/value.h"

/* The first statement of a script that tells the processes apart. */
void vf_script_act_apart(void);

/* The one communicator; an object that is never freed. */
typedef struct vf_communicator vf_communicator;
vf_communicator *vf_script_world(void);

long vf_script_rank(void);
long vf_script_process_count(void);
long vf_script_rank_in(const vf_communicator *world);
long vf_script_process_count_in(const vf_communicator *world);
long vf_script_barrier(const vf_communicator *world);

/* A handle's index is the rank, or the vf_reduction. */
vf_handle vf_script_processor(long rank);
vf_handle vf_script_processor_in(long rank, const vf_communicator *world);
vf_handle vf_script_processor_of(const vf_communicator *world, long rank);
vf_handle vf_script_reduction(long reduction);

vf_array *vf_script_int_message(long number);
vf_array *vf_script_real_message(double number);
vf_array *vf_script_complex_message(vf_complex number);

/* A variable that holds a number, seen as an array of one item. */
vf_array *vf_script_int_as_array(long *variable);
vf_array *vf_script_real_as_array(double *variable);
vf_array *vf_script_complex_as_array(vf_complex *variable);

long vf_script_all_reduce(const vf_array *given, vf_array *result, const vf_communicator *world,
                          vf_handle reduction);
long vf_script_reduce(const vf_array *given, vf_array *result, vf_handle root, vf_handle reduction);
long vf_script_all_gather(const vf_array *given, vf_array *result);
long vf_script_all_gather_in(const vf_array *given, vf_array *result, const vf_communicator *world);
long vf_script_gather(const vf_array *given, vf_array *result, vf_handle root);
long vf_script_scatter(const vf_array *given, vf_array *result, vf_handle root);
long vf_script_broadcast(vf_handle root, vf_array *values);
long vf_script_broadcast_string(vf_handle root, vf_string **text);
vf_handle vf_script_send(vf_handle to, const vf_array *values);
vf_handle vf_script_receive(vf_handle from, vf_array *values);

#endif
