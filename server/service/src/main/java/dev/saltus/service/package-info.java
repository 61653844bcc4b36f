/**
 * The gRPC server. Start at {@link dev.saltus.service.SaltusServer}. A call passes through the
 * packages {@code telemetry}, {@code security} and {@code dispatch} to a {@code task}, which reads
 * and writes with {@code message}.
 */
@NullMarked
package dev.saltus.service;

import org.jspecify.annotations.NullMarked;
