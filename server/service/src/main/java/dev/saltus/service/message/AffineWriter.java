package dev.saltus.service.message;

import dev.saltus.engine.linearization.Linearization;
import dev.saltus.engine.linearization.RunComparison;
import dev.saltus.engine.linearization.Spectrum;
import dev.saltus.engine.pwa.AffineMap;
import dev.saltus.engine.pwa.Guard;
import dev.saltus.engine.pwa.PiecewiseAffine;
import dev.saltus.engine.run.Budget;
import dev.saltus.v1.AffineDynamics;
import dev.saltus.v1.AffineOutputs;
import dev.saltus.v1.AffinePiece;
import dev.saltus.v1.Component;
import dev.saltus.v1.Eigenvalue;
import dev.saltus.v1.HalfSpace;
import dev.saltus.v1.Matrix;
import dev.saltus.v1.Model;
import dev.saltus.v1.Range;
import dev.saltus.v1.Result;
import dev.saltus.v1.Stability;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Writes what the results of the affine tasks share. */
public final class AffineWriter {
  private AffineWriter() {}

  public static AffineDynamics dynamics(Linearization.Form form) {
    AffineMap laws = form.laws();
    return AffineDynamics.newBuilder()
        .setA(matrix(laws.size(), laws::a))
        .setB(matrix(laws.size(), laws::b))
        .addAllC(offsets(laws))
        .addAllEigenvalues(eigenvalues(form.spectrum()))
        .build();
  }

  public static AffineOutputs outputs(List<String> names, AffineMap map) {
    return AffineOutputs.newBuilder()
        .addAllNames(names)
        .setC(matrix(map.size(), map::a))
        .setD(matrix(map.size(), map::b))
        .addAllG(offsets(map))
        .build();
  }

  public static List<Eigenvalue> eigenvalues(Spectrum spectrum) {
    return spectrum.eigenvalues().stream()
        .map(
            z ->
                Eigenvalue.newBuilder()
                    .setReal(z.getReal())
                    .setImaginary(z.getImaginary() + 0.0)
                    .build())
        .toList();
  }

  public static Stability stability(Spectrum spectrum) {
    return switch (spectrum.stability()) {
      case STABLE -> Stability.STABILITY_STABLE;
      case MARGINAL -> Stability.STABILITY_MARGINAL;
      case UNSTABLE -> Stability.STABILITY_UNSTABLE;
      case UNKNOWN -> Stability.STABILITY_UNSPECIFIED;
    };
  }

  /** Adds the approximation's run to a result, and gives the rest of the comparison. */
  public static dev.saltus.v1.Comparison comparison(
      Result.Builder result, RunComparison comparison) {
    ResultWriter.addRun(result, comparison.run(), List.of());
    var message =
        dev.saltus.v1.Comparison.newBuilder()
            .setOriginal(ResultWriter.trajectory(comparison.original()));
    for (RunComparison.StateError error : comparison.errors()) {
      message
          .addErrorsBuilder()
          .setName(error.name())
          .setPeak(error.peak())
          .setPeakTime(error.peakTime())
          .setRms(error.rms());
    }
    return message.build();
  }

  /**
   * A model with other dynamics.
   *
   * @param parameters the values that replaced the model's own when those were derived
   */
  public static Model.Builder model(
      Model original, Map<String, Double> parameters, PiecewiseAffine dynamics) {
    Model.Builder model = original.toBuilder().putAllParameters(parameters).clearPiecewiseAffine();
    addLibraryTypes(model, original);
    everyPart(
        model,
        part -> {
          part.getStatesBuilderList().forEach(state -> state.clearDerivative().clearNext());
          part.getModesBuilderList().forEach(mode -> mode.clearDerivatives().clearNext());
          part.clearSamplePeriod();
        });
    if (dynamics.samplePeriod() > 0) {
      model.setSamplePeriod(dynamics.samplePeriod());
    }
    var pieces = model.getPiecewiseAffineBuilder().addAllInputs(dynamics.inputs());
    dynamics
        .pieces()
        .forEach(piece -> pieces.addPieces(piece(piece, !dynamics.inputs().isEmpty())));
    return model;
  }

  /** Changes a model and each type of component in it. */
  public static Model.Builder everyPart(Model.Builder model, Consumer<Model.Builder> change) {
    change.accept(model);
    Map.copyOf(model.getComponentTypesMap())
        .forEach(
            (name, type) ->
                model.putComponentTypes(name, everyPart(type.toBuilder(), change).build()));
    return model;
  }

  /** The library's types that are in use become the model's own, so that they can be changed. */
  private static void addLibraryTypes(Model.Builder model, Model part) {
    for (Component component : part.getComponentsList()) {
      Model type = ComponentLibrary.MODEL.getComponentTypesMap().get(component.getType());
      if (type != null && !model.containsComponentTypes(component.getType())) {
        model.putComponentTypes(component.getType(), type);
      }
    }
    part.getComponentTypesMap().values().forEach(type -> addLibraryTypes(model, type));
  }

  private static AffinePiece piece(PiecewiseAffine.Piece piece, boolean hasInputs) {
    Guard guard = piece.guard();
    AffineMap laws = piece.laws();
    AffinePiece.Builder message =
        AffinePiece.newBuilder()
            .setMode(guard.mode())
            .putAllWhen(guard.when())
            .setA(matrix(laws.size(), laws::a))
            .addAllC(offsets(laws));
    if (hasInputs) {
      message.setB(matrix(laws.size(), laws::b));
    }
    guard
        .ranges()
        .forEach(
            (name, range) ->
                message.putRanges(
                    name, Range.newBuilder().setMin(range.min()).setMax(range.max()).build()));
    for (Guard.HalfSpace half : guard.halfSpaces()) {
      message.addHalfSpaces(
          HalfSpace.newBuilder().putAllCoefficients(half.coefficients()).setMax(half.max()));
    }
    return message.build();
  }

  private static Matrix matrix(int rows, IntFunction<double[]> row) {
    Matrix.Builder matrix = Matrix.newBuilder();
    for (int i = 0; i < rows; i++) {
      Budget.stopIfInterrupted();
      Matrix.Row.Builder values = Matrix.Row.newBuilder();
      for (double value : row.apply(i)) {
        values.addValues(value);
      }
      matrix.addRows(values);
    }
    return matrix.build();
  }

  private static List<Double> offsets(AffineMap map) {
    return IntStream.range(0, map.size()).mapToObj(map::c).toList();
  }
}
