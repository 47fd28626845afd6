services:
  api:
    build: .
    image: tranchery
    # The service has no authentication, so it is published on loopback alone.
    ports:
      - "127.0.0.1:8000:8000"
    volumes:
      - kernels:/var/cache/tranchery
    read_only: true
    cap_drop:
      - ALL
    restart: unless-stopped

volumes:
  kernels:
