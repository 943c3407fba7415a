package org.shardproof.web.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.inject.Inject;
import jakarta.security.enterprise.credential.UsernamePasswordCredential;
import jakarta.security.enterprise.identitystore.CredentialValidationResult;
import jakarta.security.enterprise.identitystore.IdentityStoreHandler;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpSession;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.Optional;
import org.shardproof.core.config.Passwords;

/**
 * Shows and takes the console's login. {@link ConsoleAuthentication} runs before any filter, so it must not wait for a body.
 *
 * <p>The page that was asked for is in the URL's fragment, which a browser keeps through a redirect. So the server takes no
 * redirect target from a request.
 */
@WebServlet(ConsoleAuthentication.LOGIN)
public class LoginServlet extends HttpServlet {
    private static final long serialVersionUID = 1;
    private static final String FIELD = "password=";
    private static final String WRONG = "wrong";
    private static final String UNUSABLE = "Nobody can log in: the server's " + Passwords.CONSOLE
            + " must be readable, and one line of at least " + Passwords.SHORTEST
            + " characters. Correct it, or delete it to get a new one.";

    @Inject
    private transient IdentityStoreHandler identities;

    @Inject
    private transient PasswordStore passwords;

    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response) throws IOException {
        Response page = PageResource.file("console/login.html");
        page.getStringHeaders().forEach((name, values) -> response.setHeader(name, values.get(0)));
        String problem = WRONG.equals(request.getQueryString()) ? "That is not the password." : "";
        if (passwords.fingerprint().isEmpty()) {
            response.setStatus(HttpServletResponse.SC_SERVICE_UNAVAILABLE);
            problem = UNUSABLE;
        }
        String html = new String((byte[]) page.getEntity(), UTF_8);
        response.getOutputStream()
                .write(html.replace("<!-- problem -->", problem).getBytes(UTF_8));
    }

    @Override
    protected void doPost(HttpServletRequest request, HttpServletResponse response) throws IOException {
        String password = passwordIn(new String(request.getInputStream().readAllBytes(), UTF_8));
        Optional.ofNullable(request.getSession(false)).ifPresent(HttpSession::invalidate);
        boolean valid = identities
                        .validate(new UsernamePasswordCredential(ConsoleAuthentication.OPERATOR, password))
                        .getStatus()
                == CredentialValidationResult.Status.VALID;
        if (valid) {
            passwords
                    .fingerprint()
                    .ifPresent(
                            current -> request.getSession(true).setAttribute(ConsoleAuthentication.OPERATOR, current));
        }
        ConsoleAuthentication.redirect(response, valid ? "/console/" : ConsoleAuthentication.LOGIN + "?" + WRONG);
    }

    /** The container's own parser would read the body past the filter's limits. */
    private static String passwordIn(String form) {
        try {
            return Arrays.stream(form.split("&"))
                    .filter(field -> field.startsWith(FIELD))
                    .findFirst()
                    .map(field -> URLDecoder.decode(field.substring(FIELD.length()), UTF_8))
                    .orElse("");
        } catch (IllegalArgumentException malformed) {
            return "";
        }
    }
}
