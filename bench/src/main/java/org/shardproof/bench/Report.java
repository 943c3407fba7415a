package org.shardproof.bench;

import java.io.PrintStream;
import java.util.Locale;

/** Prints results as the rows of a Markdown table, as they come. */
final class Report {
    private final PrintStream out;
    private boolean allMet = true;

    Report(PrintStream out) {
        this.out = out;
        out.printf(
                "%d cores, Java %s%n%n| Work | Figures | Ratio | Target | |%n|---|---|---|---|---|%n",
                Runtime.getRuntime().availableProcessors(), Runtime.version());
    }

    void atLeast(double target, double ratio, String work, String figures) {
        row(work, figures, ratio, ">= " + target, ratio >= target);
    }

    void atMost(double target, double ratio, String work, String figures) {
        row(work, figures, ratio, "<= " + target, ratio <= target);
    }

    void note(String work, String figures) {
        out.printf("| %s | %s | | | |%n", work, figures);
    }

    boolean allMet() {
        return allMet;
    }

    private void row(String work, String figures, double ratio, String target, boolean met) {
        allMet &= met;
        out.printf(Locale.ROOT, "| %s | %s | %.2f | %s | %s |%n", work, figures, ratio, target, met ? "met" : "MISSED");
    }
}
