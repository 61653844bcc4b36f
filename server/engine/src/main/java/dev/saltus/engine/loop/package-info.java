/**
 * What controllers and state estimators share. {@code WarmStartFormat} encodes what one sample
 * hands to the next, and {@code PlantNames} resolves the names in a sample.
 */
@NullMarked
package dev.saltus.engine.loop;

import org.jspecify.annotations.NullMarked;
