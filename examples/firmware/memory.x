/* The nRF51822 of the first micro:bit. It has no external RAM, so most of its own stands in for that. */
MEMORY
{
  FLASH        : ORIGIN = 0x00000000, LENGTH = 256K
  RAM          : ORIGIN = 0x20000000, LENGTH = 6K
  EXTERNAL_RAM : ORIGIN = 0x20001800, LENGTH = 10K
}

/* The heap's arena. It needs neither room in the image nor zeroing. */
SECTIONS
{
  .external_ram (NOLOAD) : { *(.external_ram) } > EXTERNAL_RAM
} INSERT AFTER .got;
