/** Dead times as a finite number of states, which is what optimal control needs. */
@NullMarked
package dev.saltus.engine.deadtime;

import org.jspecify.annotations.NullMarked;
