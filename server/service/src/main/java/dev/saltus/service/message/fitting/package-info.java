/**
 * Reads a fit with its experiments and their tables, and writes its result. Start at {@code
 * EstimationReader}.
 */
@NullMarked
package dev.saltus.service.message.fitting;

import org.jspecify.annotations.NullMarked;
