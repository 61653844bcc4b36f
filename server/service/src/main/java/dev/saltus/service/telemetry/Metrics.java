package dev.saltus.service.telemetry;

import dev.saltus.engine.expression.FunctionCache;
import dev.saltus.service.dispatch.Dispatcher;
import dev.saltus.service.dispatch.Rpc;
import dev.saltus.service.dispatch.WorkerPool;
import dev.saltus.service.dispatch.Workload;
import dev.saltus.v1.Termination.Reason;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter.MeterProvider;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.ClassLoaderMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;

/** A server's meters. Every label's values come from the schema or an enum, never from a client. */
public final class Metrics implements AutoCloseable {
  private static final Duration[] BUCKETS =
      DoubleStream.of(0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 3e4, 12e4, 6e5)
          .mapToObj(millis -> Duration.ofNanos((long) (millis * 1e6)))
          .toArray(Duration[]::new);

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final JvmGcMetrics collections = new JvmGcMetrics();

  private final MeterProvider<Counter> calls =
      Counter.builder("saltus.calls").description("Calls that have ended").withRegistry(registry);
  private final MeterProvider<Counter> terminations =
      Counter.builder("saltus.terminations")
          .description("Answers, by why the work ended")
          .withRegistry(registry);
  private final MeterProvider<Timer> durations =
      Timer.builder("saltus.call.duration")
          .description("The time of an answered call, its wait included")
          .serviceLevelObjectives(BUCKETS)
          .withRegistry(registry);
  private final MeterProvider<Timer> waits =
      Timer.builder("saltus.queue.wait")
          .description("The time from a call's arrival to its worker")
          .serviceLevelObjectives(BUCKETS)
          .withRegistry(registry);
  private final MeterProvider<DistributionSummary> iterations =
      DistributionSummary.builder("saltus.iterations")
          .description("The optimiser's iterations in one call")
          .serviceLevelObjectives(1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
          .withRegistry(registry);

  public Metrics(List<Rpc<?, ?>> rpcs) {
    List.of(
            collections,
            new JvmMemoryMetrics(),
            new JvmThreadMetrics(),
            new ClassLoaderMetrics(),
            new ProcessorMetrics(),
            new UptimeMetrics())
        .forEach(meters -> meters.bindTo(registry));
    rpcs.forEach(this::startAtZero);
  }

  /** Prometheus sees no increase in a series that first appears at 1. */
  private void startAtZero(Rpc<?, ?> rpc) {
    String method = String.valueOf(rpc.method().getBareMethodName());
    for (String outcome : CallRecord.OUTCOMES) {
      calls.withTags("method", method, "outcome", outcome);
    }
    for (Reason reason :
        EnumSet.complementOf(EnumSet.of(Reason.REASON_UNSPECIFIED, Reason.UNRECOGNIZED))) {
      terminations.withTags("method", method, "reason", CallRecord.label(reason));
    }
    durations.withTag("method", method);
    iterations.withTag("method", method);
    waits.withTag("lane", rpc.workload().label());
  }

  /** Adds the meters that are read when they are scraped. */
  public void watch(Dispatcher dispatcher, BooleanSupplier ready) {
    for (Workload workload : Workload.values()) {
      WorkerPool workers = dispatcher.workers(workload);
      String[] tags = {"lane", workload.label()};
      gauge("saltus.workers", "The calls that can run at once", workers::count, tags);
      gauge("saltus.workers.busy", "The calls that are running", workers::busy, tags);
      gauge("saltus.queue.length", "The calls that are waiting", workers::queued, tags);
    }
    gauge("saltus.ready", "1 while the server is ready", () -> ready.getAsBoolean() ? 1 : 0);
    gauge("saltus.reserved.bytes", "The heap that calls have set aside", dispatcher::reservedBytes);
    FunctionCache cache = dispatcher.functions();
    gauge("saltus.cache.size", "The compiled functions that are kept", cache::size);
    FunctionCounter.builder("saltus.cache.hits", cache, FunctionCache::hits)
        .description("Functions found compiled")
        .register(registry);
    FunctionCounter.builder("saltus.cache.misses", cache, FunctionCache::misses)
        .description("Functions that had to be compiled")
        .register(registry);
  }

  public void record(CallRecord call) {
    calls.withTags("method", call.method(), "outcome", call.outcome()).increment();
    if (call.outcome().equals(CallRecord.OK)) {
      durations.withTag("method", call.method()).record(call.nanos(), TimeUnit.NANOSECONDS);
    }
    if (call.reason() != null) {
      terminations
          .withTags("method", call.method(), "reason", CallRecord.label(call.reason()))
          .increment();
    }
    if (call.iterations() > 0) {
      iterations.withTag("method", call.method()).record(call.iterations());
    }
  }

  public void recordWait(Workload workload, long nanos) {
    waits.withTag("lane", workload.label()).record(nanos, TimeUnit.NANOSECONDS);
  }

  /** All the meters, in Prometheus' text format. */
  public String scrape() {
    return registry.scrape();
  }

  @Override
  public void close() {
    collections.close();
    registry.close();
  }

  private void gauge(String name, String description, Supplier<Number> value, String... tags) {
    Gauge.builder(name, value).description(description).tags(tags).register(registry);
  }
}
