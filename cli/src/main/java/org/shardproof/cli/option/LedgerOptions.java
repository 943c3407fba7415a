package org.shardproof.cli.option;

import java.io.File;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.LedgerLocation;
import org.shardproof.cli.invitation.Entrance;
import org.shardproof.cli.invitation.FirstContact;
import org.shardproof.cli.invitation.Token;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.output.StandardStreams;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** A mixin for the commands that tie a home to a ledger elsewhere. */
public final class LedgerOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    /** A token that was pasted with spaces or line breaks comes as several. */
    @Parameters(
            arity = "1..*",
            paramLabel = "TOKEN|URL",
            hideParamSyntax = true,
            description = "A token from 'shardproof invite', or - to read one from standard input."
                    + " Or the address of the ledger's server; 'connect' also takes any blobber's.")
    private List<String> words;

    @Option(
            names = "--ledger-key",
            paramLabel = "KEY",
            description =
                    "Refuse a ledger with another key than this, which 'shardproof ledger key' prints on its server.")
    private String key = "";

    @Option(
            names = "--new-ledger",
            description = "Switch to this ledger, which has another key and replaces one that is lost.")
    private boolean replacing;

    /** Empty if an address was given. It reads standard input, so ask only once. */
    public Optional<Token> token(Output output) {
        String typed = String.join(" ", words);
        if (!typed.equals("-") && !Token.isMeant(typed)) {
            return Optional.empty();
        }
        // Words around a token are passed over, but these come from such as --disk /mnt/*.
        for (String word : words) {
            if (word.startsWith("/") || new File(word).isDirectory()) {
                throw new ParameterException(
                        command.commandLine(),
                        "a folder is given without an option; each disk needs a --disk of its own");
            }
        }
        return Optional.of(tokenIn(typed, output));
    }

    /** A dash stands for standard input. */
    public static Token tokenIn(String typed, Output output) {
        return Token.parse(
                typed.equals("-")
                        ? StandardStreams.readLines(output, "Paste the token, and then type Enter and Ctrl-D.")
                        : typed);
    }

    public String url() {
        if (words.size() > 1) {
            throw new ParameterException(command.commandLine(), "give one address, or a token");
        }
        return words.get(0);
    }

    /** Empty unless the user has given one. */
    public String key() {
        return key.strip().toLowerCase(Locale.ROOT);
    }

    /** For a ledger that cannot be asked, and that the caller has checked against {@link #key}. */
    public LedgerLocation at(Home home, List<String> urls, PublicKey ledgerKey) {
        return LedgerLocation.at(home, urls, ledgerKey, replacing);
    }

    public Entrance find(Home home, FirstContact contact, Parallel parallel) {
        return Entrance.at(home, contact, url(), key, replacing, parallel);
    }

    public Entrance find(Home home, Token token, Parallel parallel) {
        ShardproofException.require(
                key().isEmpty() || key().equals(token.contact().key()),
                ErrorCode.INVALID_SIGNATURE,
                "the token is for a ledger with another key than the one given");
        return Entrance.of(home, token, replacing, parallel);
    }
}
