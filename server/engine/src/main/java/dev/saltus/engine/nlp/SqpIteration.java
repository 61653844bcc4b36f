package dev.saltus.engine.nlp;

/**
 * Where an iteration stands.
 *
 * @param number counts from 0, the starting point
 * @param violation the largest gap or broken bound, over its scale
 * @param optimality the scaled size of the Lagrangian's gradient
 * @param step the largest change of a variable on the way here, over its scale
 */
public record SqpIteration(
    int number, double objective, double violation, double optimality, double step) {}
