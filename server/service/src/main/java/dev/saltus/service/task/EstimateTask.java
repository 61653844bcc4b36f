package dev.saltus.service.task;

import dev.saltus.engine.fitting.FitResult;
import dev.saltus.engine.fitting.Fitter;
import dev.saltus.engine.fitting.leastsquares.FitProgress;
import dev.saltus.engine.fitting.problem.FitProblem;
import dev.saltus.engine.fitting.problem.FitSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Trace;
import dev.saltus.service.message.ResultWriter;
import dev.saltus.service.message.TraceWriter;
import dev.saltus.service.message.fitting.EstimationReader;
import dev.saltus.service.message.fitting.FitWriter;
import dev.saltus.v1.EstimateRequest;
import dev.saltus.v1.EstimateResponse;
import dev.saltus.v1.Estimation;
import dev.saltus.v1.Iteration;
import dev.saltus.v1.IterationFilter;
import dev.saltus.v1.Model;
import dev.saltus.v1.Result;
import dev.saltus.v1.SolverOptions;
import java.util.function.Consumer;

/** The Estimate RPC. */
public final class EstimateTask implements Task<EstimateRequest, EstimateResponse> {
  @Override
  public EstimateResponse run(
      EstimateRequest request, Call call, Consumer<EstimateResponse> progress) {
    long start = System.nanoTime();
    Estimation task = request.getEstimate();
    EstimationReader reader = new EstimationReader(request.getModel(), task, call.limits());
    FitSpec spec = reader.read();
    call.budget().trace().spent(Trace.Phase.READING, start);
    SolverOptions solver = task.getSolver();
    Budget budget =
        solver.hasTimeLimit() ? call.budget().limitedTo(solver.getTimeLimit()) : call.budget();

    Result.Builder result;
    try {
      FitResult fit =
          Fitter.fit(spec, call.compiler(), budget, listener(request, budget.trace(), progress));
      result = ResultWriter.begin(fit.termination(), start).addAllWarnings(reader.warnings());
      FitWriter.write(result, spec, fit);
      if (fit.termination().usable()) {
        result
            .getEstimationBuilder()
            .setFittedModel(
                FitWriter.fittedModel(
                    request.getModel(), reader.model(), task, result.getParametersMap()));
      }
    } catch (NumericalFailure failure) {
      result = ResultWriter.begin(failure.termination(), start).addAllWarnings(reader.warnings());
    }
    result.setTrace(TraceWriter.write(budget.trace(), objective -> objective));
    return EstimateResponse.newBuilder().setResult(result).build();
  }

  /** Checks a request, and throws if it has faults. */
  static void prepare(Model model, Estimation task, Call call) {
    FitSpec spec = new EstimationReader(model, task, call.limits()).read();
    try {
      var unused = new FitProblem(spec, call.compiler());
    } catch (NumericalFailure guess) {
      // That is a run's outcome, and no fault of the request.
    }
  }

  private static FitProgress listener(
      EstimateRequest request, Trace trace, Consumer<EstimateResponse> progress) {
    IterationFilter filter = request.getProgress();
    long every = Math.max(1, Integer.toUnsignedLong(filter.getEvery()));
    return (step, unknowns) -> {
      if (request.hasProgress() && step.number() % every == 0) {
        Iteration.Builder iteration =
            Iteration.newBuilder()
                .setNumber(step.number())
                .setObjective(step.objective())
                .setViolation(step.violation())
                .setOptimality(step.optimality())
                .setStep(step.step())
                .setAttempt(trace.attempts())
                .setStrategy(trace.latestStrategy());
        if (filter.getWithIterate()) {
          iteration.putAllParameters(unknowns.get());
        }
        progress.accept(EstimateResponse.newBuilder().setIteration(iteration).build());
      }
    };
  }
}
