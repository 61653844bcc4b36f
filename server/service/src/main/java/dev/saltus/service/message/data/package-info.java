/**
 * Prepares the tables of a request before its task reads them: puts them on one clock, oldest row
 * first, and warns of what looks wrong in them. Start at {@link
 * dev.saltus.service.message.data.TaskData}.
 */
@NullMarked
package dev.saltus.service.message.data;

import org.jspecify.annotations.NullMarked;
