/**
 * One {@link dev.saltus.service.task.Task} for each RPC: it reads the request into engine types,
 * runs, and writes the answer. {@link dev.saltus.service.task.SimulateTask} shows the pattern.
 */
@NullMarked
package dev.saltus.service.task;

import org.jspecify.annotations.NullMarked;
