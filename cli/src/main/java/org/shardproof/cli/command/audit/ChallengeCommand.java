package org.shardproof.cli.command.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.Health;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.Certificate;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.books.AvailabilityRules;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.RemotePath;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(
        name = "challenge",
        description =
                "Have the validators test whether a blobber really serves a piece, and save their signed verdict.",
        footer = {
            "",
            "What is not named is drawn at random. The fee is 0.1 credits, and comes back with a reward if the piece is unavailable.",
            "To challenge another wallet's allocation, give --allocation its whole id. Only its owner can name a file or a piece.",
            "Exit status is 0 only if the piece is available."
        })
public final class ChallengeCommand implements Callable<Integer> {
    private static final Duration CONFIRMATION_TIMEOUT = Duration.ofSeconds(30);
    private static final Duration VERDICT_TIMEOUT = Duration.ofHours(2);

    @ParentCommand
    private CommandContext context;

    @Spec
    private CommandSpec command;

    @Mixin
    private Output output;

    @Parameters(arity = "0..1", paramLabel = "REMOTE", description = "A stored file.")
    private @Nullable String remote;

    @Option(names = "--slot", paramLabel = "N", description = "The slot; -1 is the primary.")
    private @Nullable Integer slot;

    @Option(names = "--blobber", paramLabel = "NODE", description = "The blobber, instead of its slot.")
    private @Nullable String blobber;

    @Option(names = "--piece", paramLabel = "N", description = "The piece of REMOTE, from 0.")
    private @Nullable Long piece;

    @Option(
            names = "--out",
            paramLabel = "FILE",
            description = "Where to save the certificate (default: certificate-ID.json).")
    private @Nullable Path out;

    @Override
    public Integer call() {
        if (slot != null && blobber != null) {
            throw new ParameterException(command.commandLine(), "give --slot or --blobber, not both");
        }
        // Checked first, so that no fee is paid for a certificate that cannot be saved.
        Path folder = out == null ? Path.of("") : DurableFiles.parentOf(out);
        ShardproofException.require(
                Files.isDirectory(folder.toAbsolutePath())
                        && Files.isWritable(folder.toAbsolutePath())
                        && (out == null || !Files.exists(out)),
                ErrorCode.IO_ERROR,
                "cannot save a certificate as " + (out == null ? "a file in this directory" : out)
                        + ": it exists, or its directory cannot be written");
        try (NetworkClient client = context.connect()) {
            PieceChallenge challenge = open(client);
            output.progress("Challenged " + challenge.blobber().name() + "; the id is " + challenge.id() + ".");
            LedgerClient ledger = client.ownerClients().ledger();
            Replies.Availability ended = client.await(
                    "the validators",
                    VERDICT_TIMEOUT,
                    () -> Optional.of(ledger.availability(challenge.id())).filter(found -> found.result() != null));
            VerdictReport report = VerdictReport.of(
                    ended, save(ended.certificate(), client.ledger().key()));
            output.result(report, report.lines());
            return ended.result() == AvailabilityVerdict.Result.AVAILABLE ? ExitCode.OK : ExitCode.SOFTWARE;
        }
    }

    /** Retries for a while, because the slots of a file that was just stored are not confirmed yet. */
    private PieceChallenge open(NetworkClient client) {
        Allocation allocation = client.anyAllocation();
        Integer chosen = blobber == null
                ? slot
                : Integer.valueOf(allocation
                        .slotOf(client.provider(blobber).id())
                        .orElseThrow(() -> new ShardproofException(
                                ErrorCode.NOT_FOUND, blobber + " holds no slot of the allocation"))
                        .slot());
        Input request = remote == null
                ? new Input.ChallengeAvailability(allocation.id(), Hash.NONE, chosen, piece)
                : requestFor(client, allocation, remote, chosen);
        long deadline = System.nanoTime() + CONFIRMATION_TIMEOUT.toNanos();
        while (true) {
            try {
                return Json.parse(
                        client.ownerClients().ledger().execute(request, AvailabilityRules.FEE), PieceChallenge.class);
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.CONFLICT || System.nanoTime() - deadline > 0) {
                    throw e;
                }
                Parallel.pause(Duration.ofSeconds(1));
            }
        }
    }

    /** The ledger is told only of the stored object, since it must not see a volume's names. */
    private Input requestFor(NetworkClient client, Allocation allocation, String file, @Nullable Integer chosen) {
        ShardproofException.require(
                allocation.ownerId().equals(client.ownerId()),
                ErrorCode.INVALID_OPERATION,
                "only the allocation's owner can name a file or a piece; leave both out to have them drawn");
        Health health = client.owner().open(allocation.id().hex()).health();
        Health.Piece found =
                piece == null ? health.pieceNear(file, new SecureRandom().nextDouble()) : health.piece(file, piece);
        RemotePath object = new RemotePath(found.object());
        if (!object.equals(RemotePath.parse(file))) {
            output.progress("Piece " + found.number() + " of " + file + " is stored in piece " + found.index() + " of "
                    + object + ".");
        }
        return new Input.ChallengeAvailability(
                allocation.id(), object.lookupHash(allocation.id()), chosen, found.index());
    }

    private @Nullable Path save(@Nullable Certificate certificate, PublicKey ledger) {
        if (certificate == null) {
            return null;
        }
        certificate.check(ledger);
        Path file = requireNonNullElse(
                out,
                Path.of("certificate-"
                        + Formats.shortId(certificate.attestation().challengeId()) + ".json"));
        try {
            DurableFiles.write(file, (Json.pretty(certificate) + "\n").getBytes(UTF_8));
        } catch (IOException e) {
            throw ShardproofException.io("save " + file, e);
        }
        return file;
    }
}
