package dev.saltus.engine.deadtime;

import dev.saltus.engine.history.Past;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Signal;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * How things stand where a plan begins.
 *
 * @param past what the client has kept, by the name of each delay
 * @param signals the samples of each given input or signal that has slots
 * @param previous the last value of each decided input; NaN where it is not known
 */
public record Outset(
    double time,
    Map<String, Past> past,
    Function<Channel, Signal.Samples> signals,
    ToDoubleFunction<Channel> previous) {}
