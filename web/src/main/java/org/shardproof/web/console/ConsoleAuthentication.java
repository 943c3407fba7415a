package org.shardproof.web.console;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.security.enterprise.AuthenticationStatus;
import jakarta.security.enterprise.authentication.mechanism.http.HttpAuthenticationMechanism;
import jakarta.security.enterprise.authentication.mechanism.http.HttpMessageContext;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpSession;
import java.util.Set;
import org.shardproof.web.auth.Caller;

/** A form login for the console alone. Nodes' routes have signatures instead, and get no session. */
@ApplicationScoped
public class ConsoleAuthentication implements HttpAuthenticationMechanism {
    static final String OPERATOR = Caller.CONSOLE_ROLE;

    static final String LOGIN = "/console/login";

    @Inject
    private PasswordStore passwords;

    @Override
    public AuthenticationStatus validateRequest(
            HttpServletRequest request, HttpServletResponse response, HttpMessageContext context) {
        String path = request.getRequestURI();
        if (!context.isProtected()) {
            return context.doNothing();
        }
        HttpSession session = request.getSession(false);
        if (session != null
                && passwords
                        .fingerprint()
                        .filter(current -> current.equals(session.getAttribute(OPERATOR)))
                        .isPresent()) {
            return context.notifyContainerAboutLogin(OPERATOR, Set.of(OPERATOR));
        }
        return path.startsWith("/console/api/") ? context.responseUnauthorized() : redirect(response, LOGIN);
    }

    /** Relative, so that it holds behind a proxy. */
    static AuthenticationStatus redirect(HttpServletResponse response, String path) {
        response.setStatus(HttpServletResponse.SC_SEE_OTHER);
        response.setHeader("Location", path);
        return AuthenticationStatus.SEND_CONTINUE;
    }
}
