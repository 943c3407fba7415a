package org.shardproof.cli.command.file;

import java.util.ArrayList;
import java.util.List;
import org.shardproof.cli.output.Formats;
import org.shardproof.client.Verification;
import org.shardproof.client.objects.check.CheckRun;
import org.shardproof.client.objects.check.Fault;

/** What {@code verify} prints for people. */
final class VerifyReport {
    private VerifyReport() {}

    static List<String> lines(Verification result, String seconds) {
        List<String> lines = new ArrayList<>();
        result.damaged()
                .forEach(damage -> lines.add("Damaged: " + damage.path()
                        + (damage.version() == 0 ? "" : " (in version " + damage.version() + ")")
                        + ": slot " + damage.slot() + " on " + damage.blobber() + " is "
                        + (damage.problem() == Fault.Problem.MISSING ? "missing" : "corrupt")));
        if (result.moreDamaged()) {
            lines.add("Only the first " + Verification.NAMED + " damaged files are named.");
        }
        result.unreadable()
                .forEach(failure -> lines.add("Cannot be read: " + failure.path() + ": " + failure.reason()));
        result.notChecked()
                .forEach(part -> lines.add("Not checked: " + Formats.count(part.shards(), "shard") + " of slot "
                        + part.slot() + " on " + part.reason()));
        lines.addAll(result.notes());
        if (result.resumed() > 0) {
            lines.add("Resumed: an interrupted run had checked " + Formats.bytes(result.resumed()) + ".");
        }
        boolean sampled = result.kind() == CheckRun.Kind.SAMPLED;
        lines.add((sampled ? "Sampled " : "Read ") + Formats.count(result.files(), "file") + (sampled ? "" : " in full")
                + " ("
                + Formats.count(result.objects(), "stored object") + ", " + Formats.bytes(result.bytes())
                + " with parity) in " + seconds
                + ", and transferred " + Formats.bytes(result.transferred()) + ". " + verdict(result));
        if (!result.repairable()) {
            lines.add(
                    "Too few shards of some stored objects have passed, so files may be lost. Once no blobber is away,"
                            + " run 'shardproof status --files'.");
        } else if (!result.damaged().isEmpty()) {
            lines.add(
                    "Enough other shards have passed to rebuild what is damaged. Run 'shardproof repair --wait', and then"
                            + " 'shardproof verify --read' of these files, which reports mark until then.");
        } else if (sampled && result.objects() > 0) {
            lines.add(
                    "A sample finds any block that is wholly lost, but usually misses damage to a part of one. --read checks every byte.");
        }
        return lines;
    }

    private static String verdict(Verification result) {
        long failed =
                result.blobbers().stream().mapToLong(CheckRun.Tally::failed).sum();
        if (failed > 0) {
            return Formats.count(failed, "shard") + (failed == 1 ? " is" : " are") + " damaged.";
        }
        return result.sound() ? "No damage was found." : "Not all shards could be checked.";
    }
}
