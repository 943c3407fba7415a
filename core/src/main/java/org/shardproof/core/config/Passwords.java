package org.shardproof.core.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.TextFiles;

/** Passwords that the first start makes, each in a file that only its user can read. */
public final class Passwords {
    public static final String CONSOLE = "console.password";

    public static final int SHORTEST = 12;

    private Passwords() {}

    /** The file holds {@code prefix}, and then the password. */
    public static String readOrCreate(Path file, String prefix) {
        if (!Files.exists(file)) {
            byte[] random = new byte[16];
            new SecureRandom().nextBytes(random);
            try {
                DurableFiles.create(file, (prefix + Hashes.hex(random) + "\n").getBytes(UTF_8));
            } catch (IOException e) {
                if (!Files.exists(file)) {
                    throw ShardproofException.io("write " + file, e);
                }
            }
        }
        String text = TextFiles.read(file).strip();
        String password =
                text.startsWith(prefix) ? text.substring(prefix.length()).strip() : "";
        ShardproofException.require(
                password.length() >= SHORTEST && password.lines().count() == 1,
                ErrorCode.INVALID_PARAMETERS,
                file + " must be one line, with " + (prefix.isEmpty() ? "" : prefix + " and ")
                        + "a password of at least " + SHORTEST + " characters; delete it to get a new one");
        return password;
    }
}
