package org.shardproof.cli.command.node;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.HomeKind;
import org.shardproof.cli.home.LedgerBackup;
import org.shardproof.cli.home.LedgerLocation;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.books.Coins;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.AdoptionCall;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.TypeConversionException;

@Command(
        name = "ledger",
        description = "Check the ledger from outside, back it up, restore it, or have it replace a lost one.",
        subcommands = {LedgerRestoreCommand.class, LedgerMigrateCommand.class})
public final class LedgerCommand {
    record Key(String id, String publicKey) {}

    record Phrase(String phrase) {}

    @ParentCommand
    private CommandContext context;

    CommandContext context() {
        return context;
    }

    @Command(
            name = "key",
            description = "Print the ledger's public key, which is all it takes to verify a certificate.")
    void key(@Mixin Output output) {
        PublicKey key = LedgerLocation.read(context.home())
                .map(LedgerLocation::publicKey)
                .orElseGet(this::ownKey);
        output.result(new Key(key.id(), key.hex()), List.of(key.hex()));
    }

    private PublicKey ownKey() {
        Home home = context.home();
        Path wallet = home.nodeWallet(NetworkSettings.LEDGER);
        ShardproofException.require(
                Files.exists(wallet) || HomeKind.of(home).hasServer(),
                ErrorCode.NOT_FOUND,
                HomeKind.EMPTY.whyNotServing(home));
        return WalletFile.read(wallet).publicKey();
    }

    @Command(
            name = "phrase",
            description =
                    "Print the operator's phrase, which finds and opens the ledger's backups, with all keys in them.")
    void phrase(@Mixin Output output) {
        String phrase = LedgerBackup.keyOf(context.home()).phrase();
        output.result(new Phrase(phrase), List.of(phrase));
    }

    @Command(
            name = "backup",
            description = "Copy the ledger's tables and its server's keys to a new folder, while it runs.")
    void backup(
            @Parameters(paramLabel = "DIR", description = "Best on another disk.") Path target, @Mixin Output output) {
        LedgerBackup.requireLedger(context.home());
        try (NetworkClient client = context.connect()) {
            HostInfo.Node ledger = client.hostedNodes().named(NetworkSettings.LEDGER);
            Replies.Backup backup = LedgerBackup.write(
                    context.home(), target, () -> client.host().backUp(ledger));
            output.result(
                    backup,
                    List.of("Backed the ledger up to " + target + ", as of round " + backup.round()
                            + ". It holds the keys of the operator and of this server's nodes."));
        }
    }

    @Command(
            name = "adopt",
            description = "Take over the allocations of a ledger that is lost, from what their blobbers keep.",
            footer = {"", "'status' shows the allocations that wait, and the key that their ledger had."})
    void adopt(
            @Parameters(paramLabel = "KEY", description = "The lost ledger's public key.") String key,
            @Option(
                            names = "--allow-stale",
                            description = "Go on with too few blobbers to be sure that they have the latest version.")
                    boolean allowStale,
            @Mixin Output output) {
        PublicKey former = PublicKey.parse(key.strip().toLowerCase(Locale.ROOT))
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.INVALID_PARAMETERS, "'" + key + "' is not a ledger's public key"));
        try (NetworkClient client = context.connect()) {
            client.ledgerOperator().ledger().execute(new AdoptionCall.AdoptFrom(former.hex(), allowStale));
        }
        output.result(
                new Key(former.id(), former.hex()),
                List.of(
                        "Each of that ledger's allocations is adopted once enough of its blobbers have joined; 'shardproof status' shows those that wait."));
    }

    static final class AnchorConverter implements ITypeConverter<LedgerAudit.Anchor> {
        @Override
        public LedgerAudit.Anchor convert(String typed) {
            Matcher parts = Pattern.compile("([1-9][0-9]{0,17}):([0-9a-f]{64})")
                    .matcher(typed.strip().toLowerCase(Locale.ROOT));
            if (!parts.matches()) {
                throw new TypeConversionException("'" + typed + "' is not ROUND:HASH, as an earlier run printed it");
            }
            return new LedgerAudit.Anchor(Long.parseLong(parts.group(1)), new Hash(parts.group(2)));
        }
    }

    @Command(
            name = "verify",
            description = "Replay the public log, and check its hashes, its signatures and every balance.")
    void verify(
            @Option(
                            names = "--expect",
                            paramLabel = "ROUND:HASH",
                            converter = AnchorConverter.class,
                            description = "The head from an earlier run. Fails if history has been rewritten since.")
                    LedgerAudit.@Nullable Anchor anchor,
            @Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            LedgerAudit.Report report = LedgerAudit.run(
                    client.auditLedger().chain(), client.ledger().key(), anchor);
            output.result(
                    report,
                    List.of(
                            "Replayed rounds " + report.firstRound() + " to " + report.lastRound()
                                    + (report.firstRound() > 1 ? ", from a signed checkpoint: " : ": ")
                                    + Formats.count(report.transactions(), "transaction") + " and "
                                    + Formats.count(report.checkpoints(), "checkpoint") + ".",
                            "The books agree with the log, and hold exactly the " + Coins.credits(report.issued())
                                    + " that were issued."
                                    + (report.summarised() == 0
                                            ? ""
                                            : " The ledger showed only its own summary of " + report.summarised()
                                                    + " of the transactions, to keep what they say about files private."),
                            "Head: " + report.lastRound() + ":" + report.lastHash()));
        }
    }
}
