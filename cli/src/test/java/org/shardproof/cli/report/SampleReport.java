package org.shardproof.cli.report;

import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.trail.Incident;
import org.shardproof.core.ledger.trail.Margin;
import org.shardproof.core.ledger.trail.SignedStatement;
import org.shardproof.core.ledger.trail.Statement;
import org.shardproof.core.ledger.trail.TrailDay;

/** A made-up quarter of a 4+2 allocation, with a week that was not checked, an absence and two losses. */
final class SampleReport {
    static final Wallet OWNER = Wallet.generate(new Random(1));
    static final Wallet LEDGER = Wallet.generate(new Random(2));
    static final LocalDate FIRST = LocalDate.of(2026, 10, 1);

    private static final List<Incident> INCIDENTS = List.of(
            new Incident(
                    2,
                    "blobber-3",
                    machine(2),
                    Incident.Cause.OFFLINE,
                    at(20),
                    at(20) + 2400,
                    Incident.Ending.RETURNED,
                    "",
                    0),
            new Incident(
                    4,
                    "blobber-5",
                    machine(4),
                    Incident.Cause.FAILED_CHALLENGE,
                    at(45),
                    at(46),
                    Incident.Ending.REBUILT,
                    "blobber-7",
                    2),
            new Incident(1, "blobber-2", machine(1), Incident.Cause.REPORTED_BY_READER, at(91), 0, null, "", 0));

    static final List<SignedStatement> STATEMENTS = List.of(statement(0, 45), statement(46, 91));

    static final List<ReportData.File> FILES = List.of(
            file("/=cmd|' /C calc'!A0, \"x\";=1", null, null, null),
            file("/<script>alert(1)</script> {{chart}}\r\n\udce9", at(61), null, null),
            new ReportData.File("/empty", 0, Hashes.hex(Hashes.sha256()), null, false, null, null, null),
            file("/oral-history/1974/Müller, Käthe – reel 2.wav", at(61), at(75), at(91)),
            file("/oral-history/1974/transcript.pdf", at(91), at(75), null));

    private SampleReport() {}

    static Report write(Path folder, List<SignedStatement> statements, List<ReportData.File> files) {
        return new ReportWriter(folder)
                .write(
                        new ReportData.About(
                                LEDGER.publicKey().hex(),
                                at(-30),
                                true,
                                List.of(
                                        new ReportData.Holder(0, "blobber-1", machine(0)),
                                        new ReportData.Holder(5, "-2+3", machine(5)))),
                        statements,
                        List.of(
                                run(30, ReportData.Kind.SAMPLED),
                                run(61, ReportData.Kind.SAMPLED),
                                run(75, ReportData.Kind.READ),
                                run(91, ReportData.Kind.SAMPLED)),
                        visitor -> {
                            files.forEach(visitor);
                            return List.of();
                        },
                        OWNER);
    }

    static ReportData.File file(String path, Long sampled, Long read, Long damaged) {
        return new ReportData.File(
                path, 1_234_567L * path.length(), Hashes.sha3(path).hex(), at(-29), true, sampled, read, damaged);
    }

    private static long at(int day) {
        return TrailDay.startOf(FIRST.plusDays(day)) + 34_000;
    }

    private static String machine(int slot) {
        return List.of("library.example", "museum.example", "vault.example").get(slot / 2);
    }

    private static ReportData.Run run(int day, ReportData.Kind kind) {
        return new ReportData.Run(
                at(day),
                kind,
                100,
                "",
                true,
                IntStream.range(0, 6)
                        .mapToObj(slot -> new ReportData.Tally(
                                "blobber-" + (slot + 1), machine(slot), 412, day == 91 && slot == 1 ? 1 : 0, 0))
                        .toList());
    }

    private static SignedStatement statement(int first, int last) {
        return SignedStatement.of(
                new Statement(
                        new AllocationId(Hashes.sha3("allocation").hex()),
                        OWNER.id(),
                        4,
                        2,
                        at(91) + 600,
                        FIRST.plusDays(first).toString(),
                        FIRST.plusDays(last).toString(),
                        IntStream.rangeClosed(first, last)
                                .filter(day -> day >= 7)
                                .mapToObj(SampleReport::day)
                                .toList(),
                        lasting(first, last).toList()),
                LEDGER);
    }

    private static Stream<Incident> lasting(int first, int last) {
        return INCIDENTS.stream()
                .filter(incident ->
                        incident.detected() <= at(last) && (incident.ended() == 0 || incident.ended() >= at(first)));
    }

    private static TrailDay day(int day) {
        long out = lasting(day, day).count();
        return new TrailDay(
                FIRST.plusDays(day).toString(),
                new Margin(2 - out, 1 - out),
                IntStream.range(0, 6)
                        .mapToObj(slot -> new TrailDay.Checks(
                                "blobber-" + (slot + 1),
                                machine(slot),
                                200 + (day * 37L + slot) % 41,
                                day == 45 && slot == 4 ? 1 : 0))
                        .toList());
    }
}
