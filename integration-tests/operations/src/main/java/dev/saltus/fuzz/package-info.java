/**
 * Jazzer targets. Any input may be refused with a reason; none may throw anything else, or hang.
 */
@NullMarked
package dev.saltus.fuzz;

import org.jspecify.annotations.NullMarked;
