/**
 * What an operator sees of the calls. {@link dev.saltus.service.telemetry.CallRecorder} makes one
 * record of each, for the log and the metrics.
 */
@NullMarked
package dev.saltus.service.telemetry;

import org.jspecify.annotations.NullMarked;
