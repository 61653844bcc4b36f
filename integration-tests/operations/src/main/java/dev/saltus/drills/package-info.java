/**
 * Drills that load, restart and starve real server processes on loopback, and check every answer.
 */
@NullMarked
package dev.saltus.drills;

import org.jspecify.annotations.NullMarked;
