#include "common/worker.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>

#include "core/cfg/cfg_struct.h"
#include "core/pt.h"
#include "core/sr_module.h"

bool em_worker_reserve(em_worker_t *worker)
{
	worker->wake_fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
	if(worker->wake_fd < 0) {
		LM_ERR("cannot prepare \"%s\": %s\n", worker->name, strerror(errno));
		return false;
	}
	worker->is_wanted = true;
	register_procs(1);
	cfg_register_child(1);
	return true;
}

bool em_worker_start(em_worker_t *worker, int rank, int (*step)(void))
{
	struct pollfd wake = {.fd = worker->wake_fd, .events = POLLIN};
	eventfd_t ignored;
	int pid;

	if(rank != PROC_MAIN || !worker->is_wanted)
		return true;
	/* Sending runs other modules' callbacks, so it needs their child_init. */
	pid = fork_process(worker->sends_sip ? PROC_SIPRPC : PROC_NOCHLDINIT,
			(char *)worker->name, worker->sends_sip);
	if(pid != 0)
		return pid > 0;
	if(cfg_child_init() != 0)
		return false;
	for(;;) {
		cfg_update();
		if(poll(&wake, 1, step()) > 0)
			eventfd_read(wake.fd, &ignored);
	}
}

void em_worker_wake(const em_worker_t *worker)
{
	if(worker->is_wanted)
		eventfd_write(worker->wake_fd, 1);
}
