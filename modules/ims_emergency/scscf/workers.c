#include "scscf/workers.h"

em_worker_t em_reply_worker = {"ims_emergency registrar", true, false, -1};
em_worker_t em_database_worker = {"ims_emergency database", false, false, -1};
em_worker_t em_hss_worker = {"ims_emergency Cx", false, false, -1};
