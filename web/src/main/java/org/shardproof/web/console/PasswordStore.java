package org.shardproof.web.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.security.enterprise.credential.Credential;
import jakarta.security.enterprise.credential.UsernamePasswordCredential;
import jakarta.security.enterprise.identitystore.CredentialValidationResult;
import jakarta.security.enterprise.identitystore.IdentityStore;
import java.security.MessageDigest;
import java.util.Set;
import org.shardproof.core.config.Passwords;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.host.NodeHost;

/** The operator's one password. Its file is read at each request, so a new one ends every session at once. */
@ApplicationScoped
public class PasswordStore implements IdentityStore {
    @EJB
    private NodeHost host;

    @Override
    public CredentialValidationResult validate(Credential credential) {

        return credential instanceof UsernamePasswordCredential given
                        && MessageDigest.isEqual(
                                given.getPasswordAsString().strip().getBytes(UTF_8),
                                password().getBytes(UTF_8))
                ? new CredentialValidationResult(ConsoleLogin.OPERATOR, Set.of(ConsoleLogin.OPERATOR))
                : CredentialValidationResult.INVALID_RESULT;
    }

    public String fingerprint() {
        return Hashes.sha3(password());
    }

    private String password() {
        return Passwords.readOrCreate(host.nodes().config().directory().resolve(Passwords.CONSOLE), "");
    }
}
