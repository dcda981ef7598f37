/* The commands. Each gets as many folders as its usage names. */
#ifndef EM_CLI_COMMANDS_H
#define EM_CLI_COMMANDS_H

#include "cli/options.h"

em_status_t em_command_check(const em_options_t *options);
em_status_t em_command_route(const em_options_t *options);
em_status_t em_command_numbers(const em_options_t *options);
em_status_t em_command_diff(const em_options_t *options);
em_status_t em_command_map(const em_options_t *options);

#endif
