package org.shardproof.web.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.security.enterprise.credential.Credential;
import jakarta.security.enterprise.credential.UsernamePasswordCredential;
import jakarta.security.enterprise.identitystore.CredentialValidationResult;
import jakarta.security.enterprise.identitystore.IdentityStore;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.logging.Logger;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Passwords;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.host.NodeHost;

/** The operator's one password. Its file is read at each request, so a new one ends every session at once. */
@ApplicationScoped
public class PasswordStore implements IdentityStore {
    private static final Logger LOG = Logger.getLogger(PasswordStore.class.getName());

    /** Anybody can ask for the login page, so a fault of the file is logged once. */
    private final AtomicReference<String> logged = new AtomicReference<>("");

    @EJB
    private NodeHost host;

    @Override
    public CredentialValidationResult validate(Credential credential) {
        return credential instanceof UsernamePasswordCredential given
                        && password()
                                .filter(password -> MessageDigest.isEqual(
                                        given.getPasswordAsString().strip().getBytes(UTF_8), password.getBytes(UTF_8)))
                                .isPresent()
                ? new CredentialValidationResult(ConsoleAuthentication.OPERATOR, Set.of(ConsoleAuthentication.OPERATOR))
                : CredentialValidationResult.INVALID_RESULT;
    }

    /** Empty while the file cannot be used, and then nobody is logged in. */
    public Optional<Hash> fingerprint() {
        return password().map(Hashes::sha3);
    }

    private Optional<String> password() {
        Path file = host.nodes().config().directory().resolve(Passwords.CONSOLE);
        try {
            String password = Passwords.readOrCreate(file, "");
            logged.set("");
            return Optional.of(password);
        } catch (ShardproofException e) {
            if (!e.getMessage().equals(logged.getAndSet(e.getMessage()))) {
                LOG.warning("the console is closed: " + e.getMessage());
            }
            return Optional.empty();
        }
    }
}
