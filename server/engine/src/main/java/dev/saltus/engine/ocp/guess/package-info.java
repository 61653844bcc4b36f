/** First guesses that take more than the bounds to make: the user's, and those from the model. */
@NullMarked
package dev.saltus.engine.ocp.guess;

import org.jspecify.annotations.NullMarked;
