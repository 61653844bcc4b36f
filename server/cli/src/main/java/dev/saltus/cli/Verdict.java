package dev.saltus.cli;

import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.Page.Tone;
import dev.saltus.cli.text.Text;
import dev.saltus.sdk.Result;
import java.util.List;

/** How a run ended. It closes every report, so that it is what stays on the screen. */
final class Verdict {
  private Verdict() {}

  static void print(Result result, Page page) {
    if (!result.toProto().getStartDate().isEmpty()) {
      page.heading(
          Tone.PLAIN, "t = 0 is " + result.toProto().getStartDate().replace('T', ' ') + ".");
    }
    printWarnings(result.warnings(), page);
    String time = result.seconds() > 0 ? " (" + Text.seconds(result.seconds()) + ")" : "";
    page.heading(result.isUsable() ? Tone.GOOD : Tone.BAD, headline(result) + time);
    page.paragraph(Tone.PLAIN, result.termination().getDetail());
  }

  static void printWarnings(List<String> warnings, Page page) {
    if (!warnings.isEmpty()) {
      page.heading(Tone.WARNING, "Warnings");
      warnings.forEach(warning -> page.paragraph(Tone.WARNING, warning));
    }
  }

  /** For under a picture's title. */
  static String line(Result result) {
    String objective =
        result.toProto().hasObjective()
            ? "Objective " + Text.number(result.objective()) + ". "
            : "";
    return (result.isUsable() ? "" : "No usable answer. ")
        + objective
        + result.termination().getDetail();
  }

  private static String headline(Result result) {
    String reason = Text.words(result.termination().getReason());
    return result.isUsable()
        ? Character.toUpperCase(reason.charAt(0)) + reason.substring(1)
        : "No usable answer: " + reason;
  }
}
