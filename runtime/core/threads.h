/* One pool of threads for the whole runtime. */
#ifndef VF_CORE_THREADS_H
#define VF_CORE_THREADS_H

/* By default, the number of processors that the process may run on. */
int vf_thread_count(void);
void vf_set_thread_count(int count);
int vf_thread_count_is_chosen(void);

/* `thread` is below vf_thread_count(), and no two tasks with the same `thread` run at once. */
typedef void vf_task(void *context, int task, int thread);

/* Runs tasks 0 to count - 1 in any order and waits for them. Each task's cleanup stack is unwound
 * when it ends. If tasks fail, the failure of the lowest one is raised in the caller. Inside a
 * task, the tasks run in turn with `thread` 0. */
void vf_parallel(int count, vf_task *task, void *context);

/* Whether the caller is inside a task that may share the time with others. */
int vf_in_parallel(void);

#endif
