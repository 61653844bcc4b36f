/**
 * Follows a hybrid system through time. Start at {@link dev.saltus.engine.hybrid.Flow}. Between
 * events, ZeroCrossingFinder watches the surfaces. At an event, EventIteration changes sides and
 * modes, and SlidingRule decides whether the state crosses a surface or slides on it.
 */
@NullMarked
package dev.saltus.engine.hybrid;

import org.jspecify.annotations.NullMarked;
