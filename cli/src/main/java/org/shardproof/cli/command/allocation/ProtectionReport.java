package org.shardproof.cli.command.allocation;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.shardproof.cli.output.Formats;
import org.shardproof.client.DeletionProtection;

/** An allocation's protection and its notices, as the commands print them. */
record ProtectionReport(long protectSeconds, List<Notice> notices) {
    private static final int PATHS_SHOWN = 5;

    record Notice(
            long id,
            String due,
            long objects,
            long bytes,
            boolean cancel,
            boolean shorten,
            boolean replace,
            List<String> paths) {
        String text() {
            List<String> parts = new ArrayList<>();
            if (objects > 0) {
                parts.add("remove " + Formats.count(objects, "object") + ", " + Formats.bytes(bytes));
            }
            if (shorten) {
                parts.add("shorten the protection");
            }
            if (replace) {
                parts.add("replace a blobber");
            }
            if (cancel) {
                parts.add("cancel or recode the allocation");
            }
            return id + "  due " + Formats.time(Instant.parse(due)) + "  " + String.join("; ", parts);
        }
    }

    static ProtectionReport of(DeletionProtection protection) {
        return new ProtectionReport(
                protection.period().toSeconds(),
                protection.notices().stream()
                        .map(one -> new Notice(
                                one.id(),
                                one.due().toString(),
                                one.objects(),
                                one.bytes(),
                                one.cancel(),
                                one.shorten(),
                                one.replace(),
                                one.paths()))
                        .toList());
    }

    String summary() {
        if (protectSeconds == 0) {
            return "none";
        }
        return "nodes need notice of " + Formats.period(protectSeconds) + "; "
                + (notices.isEmpty()
                        ? "none is given"
                        : Formats.count(notices.size(), "notice") + ", of "
                                + Formats.bytes(notices.stream()
                                        .mapToLong(Notice::bytes)
                                        .sum()));
    }

    List<String> lines() {
        List<String> lines = new ArrayList<>(List.of("Protection: " + summary()));
        for (Notice notice : notices) {
            lines.add(notice.text());
            notice.paths().stream().limit(PATHS_SHOWN).forEach(path -> lines.add("    " + path));
            if (notice.paths().size() > PATHS_SHOWN) {
                lines.add("    and " + (notice.paths().size() - PATHS_SHOWN) + " more, which --json lists");
            }
        }
        return lines;
    }
}
