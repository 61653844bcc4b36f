/**
 * Reads optimal control tasks, and writes their progress and solutions. Start at {@code
 * ControlReader} and {@code SolutionWriter}.
 */
@NullMarked
package dev.saltus.service.message.control;

import org.jspecify.annotations.NullMarked;
