/**
 * Reads controllers, state estimators and their samples, and writes the answer to a step. Start at
 * {@code ControllerReader}.
 */
@NullMarked
package dev.saltus.service.message.loop;

import org.jspecify.annotations.NullMarked;
