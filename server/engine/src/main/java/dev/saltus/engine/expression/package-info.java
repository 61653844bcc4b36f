/**
 * Text to machine code: parses expressions into one graph, differentiates it and emits bytecode.
 * Start at {@link dev.saltus.engine.expression.Parser} and {@link
 * dev.saltus.engine.expression.FunctionCompiler}. A new function goes in {@link
 * dev.saltus.engine.expression.Functions}.
 */
@NullMarked
package dev.saltus.engine.expression;

import org.jspecify.annotations.NullMarked;
