/** What a delayed value has been: within a run, and as it is handed from one call to the next. */
@NullMarked
package dev.saltus.engine.history;

import org.jspecify.annotations.NullMarked;
