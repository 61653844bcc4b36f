/**
 * The model language: the syntax of expressions, and the flattening of arrays and components into
 * one list of names, each of which remembers where it was written.
 */
@NullMarked
package dev.saltus.engine.language;

import org.jspecify.annotations.NullMarked;
