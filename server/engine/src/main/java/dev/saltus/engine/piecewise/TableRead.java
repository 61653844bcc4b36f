package dev.saltus.engine.piecewise;

import dev.saltus.engine.expression.Node;

/**
 * A call of a table that is meant to stay within its breakpoints along one variable.
 *
 * @param table what to call the table in a warning
 */
public record TableRead(String table, Node call, Node argument, double min, double max) {}
