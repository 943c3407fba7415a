package org.shardproof.node.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigInteger;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.hash.Hashes;

/** A checksum of rows that does not depend on their order, which differs between H2 and PostgreSQL. */
final class RowSum implements RowSink {
    private final MessageDigest digest = Hashes.newSha256();
    private final RowSink hashing =
            Dump.writer(new DataOutputStream(new DigestOutputStream(OutputStream.nullOutputStream(), digest)));
    private String table = "";
    private BigInteger sum = BigInteger.ZERO;

    @Override
    public void table(String name, List<String> columns) {
        table = name + columns;
    }

    @Override
    public void row(List<@Nullable String> values) throws IOException, SQLException {
        digest.update(table.getBytes(UTF_8));
        hashing.row(values);
        sum = sum.add(new BigInteger(1, digest.digest()));
    }

    /** Zero if there were no rows. */
    BigInteger value() {
        return sum;
    }
}
