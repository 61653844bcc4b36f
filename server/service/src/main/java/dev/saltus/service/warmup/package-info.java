/**
 * Has Java compile the solvers before a server calls itself ready. Start at {@link
 * dev.saltus.service.warmup.WarmUp}.
 */
@NullMarked
package dev.saltus.service.warmup;

import org.jspecify.annotations.NullMarked;
