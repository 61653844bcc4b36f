package dev.saltus.engine.steady;

import dev.saltus.engine.linearization.Spectrum;
import java.util.List;
import java.util.Map;

/**
 * A point at which a plant rests.
 *
 * @param outputs the algebraic variables and the definitions, where they are finite
 * @param undetermined if it is one of a continuum, the variables that change along that
 */
public record Equilibrium(
    Map<String, Double> states,
    Map<String, Double> inputs,
    Map<String, Double> outputs,
    String mode,
    Spectrum spectrum,
    List<String> undetermined) {}
